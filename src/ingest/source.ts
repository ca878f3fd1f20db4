import type { Position } from '../formats/position.ts'
import type { Row } from '../query/query.ts'

/** What is wrong with a row, or with one field of it. */
export interface Problem {
  readonly field?: string | undefined
  /** The path to the problem inside a nested value. */
  readonly within?: readonly (string | number)[] | undefined
  readonly code: string
  readonly message: string
  readonly hint?: string | undefined
}

export interface DataFault extends Problem, Position {}

/** A row of a file, typed but not yet validated. */
export interface SourceRow {
  readonly values: Row
  /** What could not be read. A problem with no field makes the whole row unreadable. */
  readonly problems: readonly Problem[]
  locate(field?: string, within?: Problem['within']): Position
  /** A hint that names a flag of the commands, where one would solve the problem. */
  flagHint?(problem: Problem): string | undefined
}

/** The rows of a file, which can be iterated more than once. */
export interface RowSource extends Iterable<SourceRow> {
  /** Faults of the header. If there are any, the rows must not be read. */
  readonly faults: readonly DataFault[]
  /** The fields that the file has, and the line that names them, if it has a header. */
  readonly header?: { readonly fields: ReadonlySet<string>; readonly line: number }
  /** What was assumed or skipped, for the user to check. */
  readonly notes: readonly string[]
  /** More notes, which are known only after the rows have been read. */
  warnings?(): string[]
}
