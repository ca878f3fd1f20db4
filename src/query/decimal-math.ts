import { decimalText } from './values.ts'

/** A decimal as a whole number of units, each of which is 10 to the power of minus `places`. */
function toUnits(text: string): { units: bigint; places: number } {
  const [whole, fraction = ''] = text.split('.')
  return { units: BigInt(whole + fraction), places: fraction.length }
}

function fromUnits(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0')
  const point = digits.length - places
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`
}

const power = (exponent: number) => 10n ** BigInt(exponent)

/** Adds decimals and integers of any size without rounding. What is not a number is left out. */
export class ExactSum {
  #units = 0n
  #places = 0
  #count = 0n

  add(value: unknown): this {
    const text = decimalText(value)
    if (text === undefined) return this
    const { units, places } = toUnits(text)
    const common = Math.max(places, this.#places)
    this.#units = this.#units * power(common - this.#places) + units * power(common - places)
    this.#places = common
    this.#count++
    return this
  }

  total(): string {
    return fromUnits(this.#units, this.#places)
  }

  /** Rounds half away from zero. */
  average(places: number): string | null {
    if (this.#count === 0n) return null
    const dividend = this.#units * power(places)
    const divisor = this.#count * power(this.#places)
    const half = dividend < 0n ? -divisor : divisor
    return fromUnits((2n * dividend + half) / (2n * divisor), places)
  }
}
