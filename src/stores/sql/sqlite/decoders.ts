// Any column of SQLite can hold any value. One that is not of the field's type comes out as it is stored.

import { decimalText, exactInteger, instantText, storedJson, type ValueType } from '../../../query/values.ts'

type Decoder = (stored: unknown) => unknown

export const UNIX_EPOCH_AS_JULIAN_DAY = 2_440_587.5
const LAST_JULIAN_DAY = 5_373_484.5
/** As seconds this is in the year 5138, and as milliseconds in 1973. */
const FIRST_MILLISECONDS = 1e11

export const FALSE_WORDS = ['0', '0.0', '', 'f', 'false', 'n', 'no', 'off']

export function plainValue(stored: unknown): unknown {
  if (typeof stored === 'bigint') return exactInteger(stored)
  if (typeof stored === 'number' && !Number.isFinite(stored)) return stored > 0 ? '9e999' : '-9e999'
  return Buffer.isBuffer(stored) ? stored.toString('base64') : stored
}

/** What a number in a column of times counts, judged by its size. */
export function timeUnitOf(count: number): 'julianDay' | 'seconds' | 'milliseconds' {
  if (count > 1e6 && count < LAST_JULIAN_DAY) return 'julianDay'
  return Math.abs(count) < FIRST_MILLISECONDS ? 'seconds' : 'milliseconds'
}

/** Takes text, Unix time in seconds or milliseconds, and Julian days. */
export function readDatetime(stored: unknown): unknown {
  if (typeof stored === 'string') return instantText(stored)
  const count = Buffer.isBuffer(stored) ? Number.NaN : Number(stored)
  const unit = timeUnitOf(count)
  const seconds = unit === 'julianDay' ? (count - UNIX_EPOCH_AS_JULIAN_DAY) * 86_400 : count
  const text = new Date(Math.round(unit === 'milliseconds' ? count : seconds * 1000)).toJSON()
  return text === null ? plainValue(stored) : instantText(text)
}

export function readDate(stored: unknown): unknown {
  if (typeof stored === 'string' && stored.length === 10) return stored
  const instant = readDatetime(stored)
  return typeof instant === 'string' && instant.endsWith('T00:00:00Z') ? instant.slice(0, 10) : instant
}

function readNumber(stored: unknown): unknown {
  const digits = typeof stored === 'string' ? decimalText(stored) : undefined
  if (digits === undefined) return plainValue(stored)
  return digits.includes('.') ? Number(digits) : exactInteger(digits)
}

export function decoderFor({ storage, scale }: ValueType): Decoder {
  switch (storage) {
    case 'integer':
    case 'float':
      return readNumber
    case 'bigint':
    case 'decimal':
      return (stored) => decimalText(stored, scale) ?? plainValue(stored)
    case 'bool':
      return (stored) => !FALSE_WORDS.includes(String(stored).toLowerCase())
    case 'date':
      return readDate
    case 'datetime':
      return readDatetime
    case 'bytes':
      return (stored) => (Buffer.isBuffer(stored) ? stored : Buffer.from(String(stored))).toString('base64')
    case 'json':
      return (stored) => (typeof stored === 'string' ? storedJson(stored) : plainValue(stored))
    default:
      return String
  }
}
