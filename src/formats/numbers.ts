import { faultAt, type Spot } from './error.ts'

/** Any decimal number of up to this many digits survives a double. */
export const SAFE_DIGITS = 15

const INTEGER = /^[+-]?\d+$|^0[xob]/

/** The digits of a number without its sign, point, exponent and outer zeros. */
export function significantDigits(literal: string): string {
  const [mantissa = ''] = literal.split(/e/i)
  const digits = mantissa.replace('.', '').replace(/^[+-]?0*/, '')
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end)
}

/**
 * The value of a number as a format spells it. A large integer becomes a bigint. Another number that a
 * double might round stays text if `keepText` says so.
 */
export function readNumber(literal: string, spot: Spot, keepText: () => boolean): number | bigint | string {
  const value = Number(literal)
  if (!Number.isFinite(value)) {
    throw faultAt(spot, 'the number is too large', {
      code: 'number',
      hint: 'Put it in quotes to keep it as text.',
    })
  }
  if (INTEGER.test(literal)) return Number.isSafeInteger(value) ? value : BigInt(literal)
  if (literal.length <= SAFE_DIGITS && !/e/i.test(literal)) return value
  const digits = significantDigits(literal)
  const mayBeRounded = digits.length > SAFE_DIGITS || digits !== significantDigits(value.toExponential())
  return mayBeRounded && keepText() ? literal : value
}
