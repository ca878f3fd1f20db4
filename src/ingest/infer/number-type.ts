import { plainText } from '../../schema/exact-numbers.ts'
import { withoutTrailingZeros } from '../../schema/text-formats.ts'

// What a decimal can hold on every database.
const MAX_PRECISION = 65
const MAX_SCALE = 30
/** Room for larger values than those seen. */
const LEAST_WHOLE_DIGITS = 10

/** Finds the type that holds every digit of some numbers. */
export class NumberType {
  #whole = 0
  #scales = { least: Infinity, most: 0 }
  #paddedWithZeros = false
  #fitsDouble = true
  #areSafeIntegers = true
  #fits64Bits = true

  /** Takes a number with a decimal point and no exponent. */
  add(number: string): void {
    const [whole = '', fraction = ''] = number.split('.')
    this.#whole = Math.max(this.#whole, whole.replace('-', '').length)
    this.#scales.least = Math.min(this.#scales.least, fraction.length)
    this.#scales.most = Math.max(this.#scales.most, fraction.length)
    this.#paddedWithZeros ||= fraction.endsWith('0')
    if (number.length <= 15) return
    const needed = withoutTrailingZeros(fraction)
    const value = Number(number)
    this.#fitsDouble &&= plainText(value) === (needed ? `${whole}.${needed}` : whole)
    this.#areSafeIntegers &&= Number.isSafeInteger(value)
    this.#fits64Bits &&= BigInt.asIntN(64, BigInt(whole)) === BigInt(whole)
  }

  get hasFractions(): boolean {
    return this.#scales.most > 0
  }

  /** Whether all numbers have the same number of digits after the point. */
  get hasOneScale(): boolean {
    return this.#scales.least === this.#scales.most
  }

  /** Undefined where no numeric type can hold them. Amounts such as `12.50` and `3.25` keep their two places. */
  get type(): string | undefined {
    const { most } = this.#scales
    if (most === 0 && this.#fits64Bits) return this.#areSafeIntegers ? 'int' : 'bigint'
    if (most > 0 && this.#fitsDouble && !(this.hasOneScale && this.#paddedWithZeros)) return 'float'
    const precision = Math.max(this.#whole, LEAST_WHOLE_DIGITS) + most
    return precision <= MAX_PRECISION && most <= MAX_SCALE ? `decimal(${precision},${most})` : undefined
  }
}
