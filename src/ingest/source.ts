import type { DateOrder } from '../formats/csv/dates.ts'
import { type DecodedText, decodePieces } from '../formats/csv/encoding.ts'
import type { DecimalMark } from '../formats/csv/numbers.ts'
import type { ReadOptions } from '../formats/document.ts'
import type { Position } from '../formats/position.ts'
import type { Row } from '../stores/query.ts'

/** What a user can settle about a file, where the file itself does not. */
export interface ReadingOptions {
  readonly encoding?: string | undefined
  readonly delimiter?: string | undefined
  readonly decimal?: DecimalMark | undefined
  readonly dateOrder?: DateOrder | undefined
  /** Leaves out columns that are no field, which are otherwise faults. */
  readonly skipUnknown?: boolean | undefined
  /** More rows than this are a `FormatError` with the code `limit`. */
  readonly maxRows?: number | undefined
  /** For the JSON in cells. Going past one of these is a `FormatError`, not a fault of one row. */
  readonly limits?: ReadOptions | undefined
  /** How this user writes a setting, for hints. By default, as a flag. */
  readonly spell?: ((setting: Setting, value: string) => string) | undefined
}

export type Setting = 'encoding' | 'delimiter' | 'decimal' | 'date-order' | 'skip-unknown'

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

export function spellSetting(options: ReadingOptions, setting: Setting, value = ''): string {
  return options.spell?.(setting, value) ?? `--${setting} ${value}`.trim()
}

export function decodeData(bytes: Iterable<Uint8Array>, options: ReadingOptions): DecodedText {
  return decodePieces(bytes, options.encoding, spellSetting(options, 'encoding', 'windows-1251'))
}

export function encodingNotes(text: DecodedText): string[] {
  return text.guessed
    ? ['Read as Windows-1252. If accents look wrong, name the encoding with --encoding.']
    : []
}

/** A count with its noun, such as `1,200 rows`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`
}
