import { Fault } from './issues.ts'
import { withoutTrailingZeros } from './text-formats.ts'
import type { BigintNode, DecimalNode } from './tree.ts'
import { wrongType } from './wording.ts'

/** The most digits that a `bigint` or a `decimal` can have. */
export const MAX_DIGITS = 1000

const INTEGER = /^([+-]?)(\d+)$/
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/

const MAYBE_ROUNDED = new Fault(
  'inexact',
  'This number has too many digits to have been read exactly.',
  'Write it as text, in quotes.',
)
const NOT_INTEGER = new Fault('invalid_format', 'Expected an integer.', 'Write digits only, like 1200.')
const NOT_DECIMAL = new Fault('invalid_format', 'Expected a decimal number.', 'Write it like 1200.50.')
const TOO_LONG = new Fault('too_big', `Expected at most ${MAX_DIGITS} digits.`)

/** Writes a finite number without an exponent. */
export function plainText(value: number | bigint): string {
  const text = String(value)
  if (!text.includes('e')) return text
  const [mantissa = '', exponent] = text.split('e')
  const sign = value < 0 ? '-' : ''
  const digits = mantissa.replace(/\D/g, '')
  const point = Number(exponent) + 1
  return sign + (point > 0 ? digits.padEnd(point, '0') : `0.${'0'.repeat(-point)}${digits}`)
}

/** A double holds any 15 digits exactly. A number with more may have been rounded when it was parsed. */
function mayBeRounded(value: number): boolean {
  if (Number.isInteger(value)) return !Number.isSafeInteger(value)
  return Number(value.toPrecision(15)) !== value
}

function digitsOf(schema: BigintNode | DecimalNode, value: unknown): string | Fault {
  if (typeof value === 'string') return value
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'number' || !Number.isFinite(value)) return wrongType(schema, value)
  if (schema.kind === 'bigint' && !Number.isInteger(value)) return NOT_INTEGER
  return mayBeRounded(value) ? MAYBE_ROUNDED : plainText(value)
}

/** Gives the canonical text of a `bigint` or a `decimal`, or a fault. */
export function readExact(schema: BigintNode | DecimalNode, value: unknown): string | Fault {
  const text = digitsOf(schema, value)
  if (text instanceof Fault) return text
  const match = (schema.kind === 'bigint' ? INTEGER : DECIMAL).exec(text)
  if (!match) return schema.kind === 'bigint' ? NOT_INTEGER : NOT_DECIMAL
  const whole = (match[2] ?? '').replace(/^0+/, '')
  let fraction = withoutTrailingZeros(match[3] ?? '')
  const sign = match[1] === '-' && (whole || fraction) ? '-' : ''
  if (schema.kind === 'decimal' && schema.precision !== undefined) {
    const { precision, scale = 0 } = schema
    if (fraction.length > scale) {
      return new Fault('inexact', `Expected at most ${digits(scale)} after the decimal point.`)
    }
    if (whole.length > precision - scale) {
      return new Fault('too_big', `Expected at most ${digits(precision - scale)} before the decimal point.`)
    }
    fraction = fraction.padEnd(scale, '0')
  }
  if (whole.length + fraction.length > MAX_DIGITS) return TOO_LONG
  return `${sign}${whole || '0'}${fraction && '.'}${fraction}`
}

const digits = (count: number) => (count === 1 ? '1 digit' : `${count} digits`)
