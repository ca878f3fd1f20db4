import { type Cell, type CellValue, dateToSerial, formatValue } from 'hucre'
import type { CellKind, Remark } from './sheet.ts'

/** A cell as text. For a date, `text` is the day and `time` the time of that day. */
export interface CellText {
  readonly text: string | null
  readonly time?: string
  readonly kind?: CellKind
  readonly remark?: Pick<Remark, 'kind' | 'text'> | undefined
}

const DAY = 86_400_000
const DAY_ZERO = { 1900: Date.UTC(1899, 11, 31), 1904: Date.UTC(1904, 0, 1) }
/** Spreadsheets keep this many digits of a number. */
const KEPT_DIGITS = 15

const LITERALS = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi
const CURRENCY = /\[\$([^\]-]+)|(?<!\[)(\p{Sc})/u

/** What a number format makes of a number. */
export interface NumberFormat {
  readonly code: string
  readonly shows: 'day' | 'time' | 'duration' | 'code' | 'number' | 'unknown'
  readonly currency: string | undefined
}

function whatIsShown(code: string): NumberFormat['shows'] {
  if (code === '') return 'unknown'
  const symbols = code.replace(LITERALS, '').replace(/general/gi, '')
  if (/\[[hms]+\]/i.test(symbols)) return 'duration'
  if (/[dy]|mmm/i.test(symbols)) return 'day'
  if (/[hs]/i.test(symbols)) return 'time'
  // Formats such as 00000 and 000-00-0000 give postcodes and other codes their leading zeros.
  const pads = /0.*[0#]/.test(symbols.split(';')[0] ?? '') || /^(?:\\0|"0+")/.test(code)
  return pads && !/[.,%/e]/i.test(symbols) ? 'code' : 'number'
}

export function readNumberFormat(code: string): NumberFormat {
  const [, named, sign] = CURRENCY.exec(code) ?? []
  return { code, shows: whatIsShown(code), currency: named ?? sign }
}

/** Such as `13:05:00`. The hours of a duration go on past 24. */
function clock(milliseconds: number): string {
  const length = Math.abs(milliseconds)
  const hours = String(Math.floor(length / 3_600_000)).padStart(2, '0')
  const rest = new Date(length % 3_600_000).toISOString().slice(13, 23)
  return `${milliseconds < 0 ? '-' : ''}${hours}${rest.replace(/\.?0{1,3}$/, '')}`
}

function numberText(value: number, format: NumberFormat): CellText {
  const isWhole = Number.isInteger(value)
  const isSafe = Number.isSafeInteger(value)
  if (isWhole && Math.abs(value) >= 10 ** KEPT_DIGITS && (value % 10 === 0 || !isSafe)) {
    // With an exponent, an integer field refuses it, as it does where a spreadsheet has saved it as CSV.
    const text = isSafe ? String(value) : value.toExponential()
    return { text, kind: 'number', remark: { kind: 'shortened', text } }
  }
  if (isWhole && value >= 0 && format.shows === 'code')
    return { text: formatValue(value, format.code).trim() }
  // 0.1 + 0.2 is stored as 0.30000000000000004. A number whose last digits are not noise keeps them all.
  const rounded = isWhole ? value : Number(value.toPrecision(KEPT_DIGITS))
  if (rounded !== value && rounded === Number(value.toPrecision(KEPT_DIGITS - 3))) {
    return { text: String(rounded), kind: 'number', remark: { kind: 'rounded', text: String(value) } }
  }
  return { text: String(value), kind: 'number' }
}

function errorText(text: string): CellText {
  return { text, remark: { kind: 'error', text } }
}

function dateText(date: Date, format: NumberFormat, system: 1900 | 1904): CellText {
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return errorText('#NUM!')
  const sinceDayZero = date.getTime() - DAY_ZERO[system]
  const serial = () => dateToSerial(date, system === 1904)
  // The library takes a currency such as [$din.-81A] for a date format, and has rounded to a millisecond.
  if (format.shows === 'number' && format.currency) return numberText(Number(serial().toFixed(7)), format)
  if (format.shows === 'duration') return { text: clock(Math.round(serial() * DAY)) }
  const isTime = sinceDayZero >= 0 && sinceDayZero < DAY && (system === 1900 || format.shows === 'time')
  if (isTime) return { text: clock(sinceDayZero) }
  // Excel has no dates before 1900. The programs that write them count back from one day earlier.
  const moment = system === 1900 && sinceDayZero < 0 ? date.getTime() - DAY : date.getTime()
  const day = new Date(moment).toISOString().slice(0, 10)
  return { text: day, time: clock(moment - Date.parse(day)) }
}

/** The text of a cell's stored value, which does not depend on the language of the program that saved it. */
export function cellText(
  value: CellValue,
  details: Cell | undefined,
  format: NumberFormat,
  system: 1900 | 1904,
): CellText {
  if (value === null) {
    return details?.formula === undefined
      ? { text: null }
      : { text: `=${details.formula}`, kind: 'uncalculated' }
  }
  if (typeof value === 'number') return numberText(value, format)
  if (typeof value === 'boolean') return { text: String(value) }
  if (value instanceof Date) return dateText(value, format, system)
  if (details?.type === 'error') return errorText(value)
  // A strict workbook stores a date as ISO 8601, which the library hands over as text.
  const [, day, time = '00:00:00'] =
    (format.shows === 'day' && /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d(?:\.\d+)?)Z?)?$/.exec(value)) || []
  if (day) return { text: day, time: clock(Date.parse(`1970-01-01T${time}Z`) || 0) }
  const text = value.trim()
  return { text: text || null, remark: text === value ? undefined : { kind: 'trimmed', text: value } }
}
