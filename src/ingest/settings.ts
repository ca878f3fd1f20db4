import type { DateOrder } from '../formats/csv/dates.ts'
import type { DecimalMark } from '../formats/csv/numbers.ts'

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
