import type { Position } from '../formats/position.ts'
import type { Row } from '../stores/query.ts'

/** What is wrong with a row, or with one field of it. */
export interface Problem {
  readonly field?: string | undefined
  /** The way into a nested value. */
  readonly within?: readonly (string | number)[] | undefined
  readonly code: string
  readonly message: string
  readonly hint?: string | undefined
}

export interface DataFault extends Problem, Position {}

/** A row of a file, typed but not yet validated. */
export interface SourceRow {
  readonly values: Row
  /** What could not be read. A problem with no field spoils the whole row. */
  readonly problems: readonly Problem[]
  locate(field?: string, within?: Problem['within']): Position
}

/** The rows of a file, which can be gone through more than once. */
export interface RowSource extends Iterable<SourceRow> {
  /** Faults of the header. With any, the rows mean nothing. */
  readonly faults: readonly DataFault[]
  /** The fields that the file has, and where it says so, if it has a header. */
  readonly header?: { readonly fields: ReadonlySet<string>; readonly line: number }
  /** What was assumed or passed over, for the user to check. */
  readonly notes: readonly string[]
}
