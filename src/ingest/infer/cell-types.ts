import { isIPv4 } from 'node:net'
import { hasShortYear, normalizeDate, withFullYear } from '../../formats/csv/dates.ts'
import { normalizeNumber } from '../../formats/csv/numbers.ts'
import { TEXT_FORMATS } from '../../schema/text-formats.ts'
import { isGroupedCode } from '../codes.ts'

// These tests are stricter than an import. That knows the type, while here 007 could be a code.

export const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/
const NUMBER = /^-?(?!0\d|0$)[.,]?\d(?:[\d.,'’\u00a0\u202f ]*\d)?$|^-?\d(?:\.\d+)?e[+-]\d+$/i
const CURRENCY = /\s?[$€£¥₹]\s?/
const FULL_WIDTH = /[０-９．，－]/g
const SIGNED_AMOUNT = /^\((.+)\)$|^\+(.+)$|^(.+)-$/
const QUANTITY =
  /^(?:[A-Z]{3} |[A-Z]{0,2}\p{Sc} ?|[<>~] ?)?[-+−(]?\p{Sc}?[\d.,'’\s]*\d\.?\s?(?:%|\p{Sc}|\p{L}{1,3}\.?|e[+-]?\d+)?[)-]?$/u
const LONGEST_QUANTITY = 100

/** A plus sign, brackets and a minus at the end are signs only on an amount. Elsewhere they mark phone numbers. */
function withoutDecoration(text: string): string {
  const bare = text
    .replace(FULL_WIDTH, (found) => found.normalize('NFKC'))
    .replace(CURRENCY, '')
    .replace(/^−/, '-')
  const unsigned = SIGNED_AMOUNT.exec(bare)?.slice(1).find(Boolean)
  return unsigned && (CURRENCY.test(text) || /[.,]\d\d?$/.test(unsigned)) ? unsigned : bare
}

/** Whether a cell can be stored as a number. */
export function isNumber(text: string, delimiter: string | undefined): boolean {
  if (PLAIN_INTEGER.test(text)) return true
  const bare = withoutDecoration(text)
  if (bare !== '0' && !NUMBER.test(bare)) return false
  if (isGroupedCode(text, delimiter)) return false
  return (normalizeNumber(text, 'point') ?? normalizeNumber(text, 'comma')) !== undefined
}

/** Whether a person would take a cell for a number, as they would `12%` or `007`. */
export function resemblesNumber(text: string): boolean {
  if (text.length > LONGEST_QUANTITY) return false
  const isDottedCode = isIPv4(text) || /^\d+(?:\.\d+)*\.\d\d?\.\d+$/.test(text)
  return !isDottedCode && QUANTITY.test(text)
}

function asDate(text: string): string | undefined {
  return /^\d+$/.test(text) ? undefined : (normalizeDate(text, 'dmy') ?? normalizeDate(text, 'mdy'))
}

/** Whether a cell can be stored as a `date`. */
export function isDay(text: string, yearsFrom: number | undefined): boolean {
  const day = asDate(withFullYear(text, yearsFrom))
  return day !== undefined && TEXT_FORMATS.date(day) === day
}

/** What a cell would become in a `datetime` field, or undefined if an import would refuse it. */
export function asMoment(text: string, yearsFrom: number | undefined): string | undefined {
  const date = asDate(withFullYear(text, yearsFrom))
  const moment = date && TEXT_FORMATS.datetime(date.includes('T') ? date : `${date}T00:00:00Z`)
  return typeof moment === 'string' ? moment : undefined
}

/** Whether a person would take a cell for a date. */
export function resemblesDate(text: string): boolean {
  return asDate(text) !== undefined || hasShortYear(text)
}

export function isBoolean(text: string): boolean {
  return /^(?:true|false|yes|no)$/i.test(text)
}
