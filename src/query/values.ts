import { readJson } from '../formats/json/read.ts'
import type { Field } from '../model/model.ts'
import { isStorable } from '../model/values.ts'
import { plainText, readExact } from '../schema/exact-numbers.ts'
import { TEXT_FORMATS, withoutTrailingZeros } from '../schema/text-formats.ts'

/** What decides how a value is written in a row. */
export type ValueType = Pick<Field, 'storage' | 'scale'>

const textOnly = (result: unknown) => (typeof result === 'string' ? result : undefined)
const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'bigint'

const PLAIN_DECIMAL = /^(?:0|[1-9]\d*)\.(\d+)$/

/** A decimal as a row has it: no needless zeros, but at least `scale` digits after the point. */
export function decimalText(value: unknown, scale = 0): string | undefined {
  const given = isNumeric(value) ? plainText(value) : value
  if (typeof given === 'string' && PLAIN_DECIMAL.exec(given)?.[1]?.length === scale) return given
  const text = textOnly(readExact({ kind: 'decimal' }, given))
  if (text === undefined || scale === 0) return text
  const [whole, fraction = ''] = text.split('.')
  return `${whole}.${fraction.padEnd(scale, '0')}`
}

function finiteNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : undefined
  const text = decimalText(value)
  return text === undefined ? undefined : finiteNumber(Number(text))
}

/** Normalizes a value to the form that rows use, or gives undefined if it is not of this type. */
export function canonical({ storage, scale }: ValueType, value: unknown): unknown {
  if (value === null || value === undefined) return undefined
  switch (storage) {
    case 'text':
      if (isNumeric(value)) return String(value)
      return typeof value === 'string' && isStorable(value) ? value : undefined
    case 'integer': {
      if (typeof value === 'number') return Number.isInteger(value) ? value + 0 : undefined
      const digits = textOnly(readExact({ kind: 'bigint' }, value))
      return digits && exactInteger(digits)
    }
    case 'float':
      return finiteNumber(value)
    case 'bigint':
      return textOnly(readExact({ kind: 'bigint' }, value))
    case 'decimal':
      return decimalText(value, scale)
    case 'bool':
      return typeof value === 'boolean' ? value : undefined
    case 'json':
      return value
    default:
      if (value instanceof Date && storage === 'datetime') return canonical({ storage }, value.toJSON())
      return typeof value === 'string' ? textOnly(TEXT_FORMATS[storage](value)) : undefined
  }
}

const STORED_INSTANT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?)? ?(?:Z|([+-]\d\d):?(\d\d)?)?$/i

/** Converts a stored timestamp to RFC 3339 in UTC. One with no zone is taken as UTC. Other text is unchanged. */
export function instantText(stored: string): string {
  const [, day, time = '00:00', seconds = ':00', digits = '', hours = '+00', minutes = '00'] =
    STORED_INSTANT.exec(stored) ?? []
  if (day === undefined) return stored
  const fraction = withoutTrailingZeros(digits.slice(0, 6))
  const local = `${day}T${time}${seconds}${fraction && '.'}${fraction}`
  if (hours === '+00' && minutes === '00') return `${local}Z`
  return textOnly(TEXT_FORMATS.datetime(`${local}${hours}:${minutes}`)) ?? stored
}

/** A row's datetime with all six digits of its fraction, so that it sorts as text. */
export function paddedInstant(instant: string): string {
  return `${instant.slice(0, 19)}.${instant.slice(20, -1).padEnd(6, '0')}Z`
}

/** Text that sorts as the decimal number `text` does. */
export function decimalSortKey(text: string): string {
  const negative = text.startsWith('-')
  const [whole = '', fraction = ''] = text.slice(negative ? 1 : 0).split('.')
  const digits = String(whole.length).padStart(4, '0') + whole + withoutTrailingZeros(fraction)
  // The mark at the end puts -1.5 after -1.55.
  return negative ? `-${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : digits
}

/** An integer as a number, or as its digits where a number would round it. */
export function exactInteger(stored: string | bigint): number | string {
  const number = Number(stored)
  return Number.isSafeInteger(number) ? number : String(stored)
}

/** The value of a JSON column. Text that is not JSON, which other programs may have stored, stays text. */
export function storedJson(text: string): unknown {
  try {
    return readJson(text, { maxDepth: Number.POSITIVE_INFINITY })
  } catch {
    return text
  }
}

/** Text without its case. The two letters are those on which databases disagree about lower case. */
export function foldCase(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ')
}

export const INT64 = { min: -(2n ** 63n), max: 2n ** 63n - 1n }

/** Whether an `int` or a `bigint`, as a row has it, lies in the range. */
export function fitsRange(value: unknown, { min, max }: { min: bigint; max: bigint }): boolean {
  const integer = typeof value === 'number' ? value : BigInt(value as string)
  return integer >= min && integer <= max
}
