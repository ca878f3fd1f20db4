import { Fault } from './issues.ts'
import type { TextFormat } from './tree.ts'
import { FORMAT_NAMES } from './wording.ts'

const malformed = (format: TextFormat, hint: string) =>
  new Fault('invalid_format', `Expected ${FORMAT_NAMES[format]}.`, hint)

const NOT_EMAIL = malformed('email', 'Write it like ada@example.com.')
const NOT_URL = malformed('url', 'Write it with its scheme and no spaces, like https://example.com/path.')
const NOT_UUID = malformed('uuid', 'Write 32 hexadecimal digits in groups of 8-4-4-4-12.')
const NOT_DATE = malformed('date', 'Write a day that exists as YYYY-MM-DD, in the years 0001 to 9999.')
const NOT_DATETIME = malformed(
  'datetime',
  'Write it with its offset, like 2024-03-10T09:30:00Z or 2024-03-10T09:30:00+01:00, in the years 0001 to 9999.',
)
const NOT_BYTES = malformed('bytes', 'Use the letters A-Z, a-z, 0-9, + and /, with no line breaks.')
const TOO_PRECISE = new Fault('inexact', 'Expected at most 6 digits in the fraction of a second.')

const EMAIL =
  /^[\w!#$%&'*+/=?^`{|}~-]+(?:\.[\w!#$%&'*+/=?^`{|}~-]+)*@(?:[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?\.)+[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/i
const URL_SHAPE = /^[a-z][a-z\d+.-]*:\/\/[^\s\p{Cc}]+$/iu
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i
const DATE = /^\d{4}-\d\d-\d\d$/
const DATETIME =
  /^(\d{4}-\d\d-\d\d)[T ]((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(?:\.(\d+))?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/
const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]

/** A loop, because `/0+$/` takes quadratic time on zeros that do not end the text. */
export function withoutTrailingZeros(digits: string): string {
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end)
}

function isDate(text: string): boolean {
  if (!DATE.test(text)) return false
  const year = Number(text.slice(0, 4))
  const month = Number(text.slice(5, 7))
  const day = Number(text.slice(8))
  const leapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return year > 0 && day > 0 && day <= (leapDay ? 29 : (DAYS_IN_MONTH[month] ?? 0))
}

function readDatetime(text: string): string | Fault {
  const [, day = '', time, digits = '', offset = ''] = DATETIME.exec(text) ?? []
  if (!isDate(day)) return NOT_DATETIME
  const fraction = withoutTrailingZeros(digits)
  if (fraction.length > 6) return TOO_PRECISE
  let utc = `${day}T${time}`
  if (offset.length > 1) {
    utc = new Date(utc + offset).toISOString().slice(0, 19)
    if (!isDate(utc.slice(0, 10))) return NOT_DATETIME
  }
  return fraction ? `${utc}.${fraction}Z` : `${utc}Z`
}

function readBytes(text: string): string | Fault {
  const remainder = text.length % 4
  if (!BASE64.test(text) || remainder === 1 || (remainder > 0 && text.endsWith('='))) return NOT_BYTES
  // Only the last group can lack its padding or have stray bits.
  const lastGroup = Math.max(0, text.length - (remainder || 4))
  return text.slice(0, lastGroup) + btoa(atob(text.slice(lastGroup)))
}

/** For each format, a function that gives text in its canonical form, or a fault. */
export const TEXT_FORMATS: Record<TextFormat, (text: string) => string | Fault> = {
  email: (text) => (text.length <= 254 && EMAIL.test(text) ? text : NOT_EMAIL),
  url: (text) => (URL_SHAPE.test(text) && parsesAsUrl(text) ? text : NOT_URL),
  uuid: (text) => (UUID.test(text) ? text.toLowerCase() : NOT_UUID),
  date: (text) => (isDate(text) ? text : NOT_DATE),
  datetime: readDatetime,
  bytes: readBytes,
}

// Once optimized, Node 20's URL.canParse refuses hosts with Latin-1 letters.
function parsesAsUrl(text: string): boolean {
  try {
    return Boolean(new URL(text))
  } catch {
    return false
  }
}
