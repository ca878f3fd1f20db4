import type { DateOrder } from '../formats/csv/dates.ts'
import type { DecimalMark } from '../formats/csv/numbers.ts'
import type { ReadOptions } from '../formats/document.ts'

/** How to read a file. Each flag of the commands has the option of its name. */
export interface ReadingOptions {
  readonly encoding?: string | undefined
  readonly delimiter?: string | undefined
  readonly decimal?: DecimalMark | undefined
  readonly dateOrder?: DateOrder | undefined
  /** The first of the hundred years that a year of two digits can mean. */
  readonly yearsFrom?: number | undefined
  /** Cells that mean that there is no value. */
  readonly null?: readonly string[] | undefined
  /** False where the first line is a row like the others. */
  readonly header?: boolean | undefined
  readonly headerLine?: number | undefined
  /** How many lines to leave out at the end, not counting empty ones. */
  readonly skipLast?: number | undefined
  /** Fills short rows with empty cells. */
  readonly padRows?: boolean | undefined
  /** The name or number of a workbook's sheet. */
  readonly sheet?: string | undefined
  /** Reads a line that repeats the header as a row. A request does, as it cannot be told of a skipped line. */
  readonly keepRepeatedHeader?: boolean | undefined
  /** Refuses a cell whose reading is in real doubt. A request does, as it cannot be told of a guess. */
  readonly refuseDoubtful?: boolean | undefined
  /** Leaves out columns that are no field, which are otherwise faults. */
  readonly skipUnknown?: boolean | undefined
  /** More rows than this are a `FormatError` with the code `limit`. */
  readonly maxRows?: number | undefined
  /** For the JSON in cells. Going past one of these is a `FormatError`, not a fault of one row. */
  readonly limits?: ReadOptions | undefined
  /** Formats a setting for a hint. By default it is written as a flag. */
  readonly spell?: ((setting: Setting, value: string) => string) | undefined
}

export type Setting = 'encoding' | 'delimiter' | 'decimal' | 'date-order' | 'skip-unknown'

/** The values of the settings that take one of a few words, as flags and as parameters of `Content-Type`. */
export const DECIMAL_MARKS: readonly DecimalMark[] = ['point', 'comma']
export const DATE_ORDERS: readonly DateOrder[] = ['dmy', 'mdy']

const DELIMITER_NAMES = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['\\t', '\t'],
])

/** A delimiter given by name or as itself. Undefined where it could not divide cells. */
export function readDelimiter(given: string): string | undefined {
  return DELIMITER_NAMES.get(given) ?? (/^[^\w" \r\n]$/.test(given) ? given : undefined)
}

export function formatSetting(options: ReadingOptions, setting: Setting, value = ''): string {
  return options.spell?.(setting, value) ?? `--${setting} ${value}`.trim()
}
