import { isIPv4 } from 'node:net'
import {
  currencyOf,
  type DecimalMark,
  normalizeNumber,
  provenMark,
  withoutExponent,
} from '../../formats/csv/numbers.ts'
import { quote } from '../../schema/issues.ts'
import { hasCodeName, hasDottedCodeName, looksLikeList, wordsOf } from '../codes.ts'
import { PLAIN_INTEGER } from './cell-types.ts'
import { NumberType } from './number-type.ts'

/** Whether a column is named like dates, and its cells are the days from 1954 to 2064 as a spreadsheet counts them. */
export function holdsSerialDates(name: string, cells: readonly string[]): boolean {
  return (
    /\b(?:date|datum|day|born|at|on)\b/.test(wordsOf(name)) &&
    cells.every((cell) => /^[2-5]\d{4}(?:\.\d+)?$/.test(cell))
  )
}

/** For a column in which every cell could be a number: whether they are numbers, and of which type. */
export class NumberColumn {
  /** The decimal marks that its cells prove. */
  readonly marks = new Set<DecimalMark>()
  readonly #name: string
  readonly #type = new NumberType()
  /** The first cell with each currency sign. */
  readonly #currencies = new Map<string, string>()
  #address: string | undefined
  #hasOtherGroups = false
  #list: string | undefined
  #converted: { text: string; number: string } | undefined
  #endsInZero: string | undefined
  #endsInPointZero: string | undefined
  #hasWholeNumbers = false

  constructor(name: string) {
    this.#name = name
  }

  /** The first pass, which looks at how the cells are written. */
  add(text: string): void {
    if (PLAIN_INTEGER.test(text)) return
    const currency = currencyOf(text)
    if (currency && !this.#currencies.has(currency)) this.#currencies.set(currency, text)
    if (isIPv4(text)) this.#address ??= text
    else this.#hasOtherGroups ||= /,|\..*\./.test(text)
    const mark = provenMark(text)
    if (mark) this.marks.add(mark)
    if (mark === 'comma' && looksLikeList(text)) this.#list ??= text
  }

  /** Why the cells are not numbers after all. `commaIsDoubtful` where other cells have a decimal point. */
  whyNotNumbers(commaIsDoubtful: boolean): string | undefined {
    if (hasCodeName(this.#name)) return 'Its name suggests codes.'
    if (this.#address && !this.#hasOtherGroups) return `${quote(this.#address)} looks like an IP address.`
    if (this.#currencies.size > 1) {
      return `It has amounts in several currencies, such as ${[...this.#currencies.values()].map(quote).join(' and ')}.`
    }
    if (this.#list && commaIsDoubtful) {
      return `${quote(this.#list)} may be a list, since other cells have a decimal point. If it is a number, add --decimal comma.`
    }
    return undefined
  }

  /** The second pass, with the number that a cell was read as. It returns the cause if no type can hold it. */
  addNumber(text: string, number: string): string | undefined {
    const digits = withoutExponent(number)
    if (digits === undefined) return `${quote(text)} may be a long number that has lost its last digits.`
    this.#type.add(digits)
    const isAsWritten =
      text === digits || (digits.includes('.') && !text.startsWith('+') && Number(text) === Number(number))
    if (!isAsWritten) this.#converted ??= { text, number: digits }
    if (!digits.includes('.')) this.#hasWholeNumbers = true
    else if (/\.0$/.test(digits)) this.#endsInPointZero ??= text
    else if (digits.endsWith('0')) this.#endsInZero ??= text
    return undefined
  }

  /** The type, or else why there is none. */
  get result(): { readonly type: string } | { readonly cause: string } {
    const { type, hasFractions } = this.#type
    if (hasFractions && hasDottedCodeName(this.#name)) return { cause: 'Its name suggests codes.' }
    if (!type || (!hasFractions && type.startsWith('decimal')))
      return { cause: 'Its numbers have too many digits.' }
    return { type }
  }

  /** How the stored numbers differ from the cells. */
  changes(markWasGiven: boolean): string[] {
    const changes: string[] = []
    if (this.#converted) {
      const { text, number } = this.#converted
      const other = normalizeNumber(text, 'point') === number ? 'comma' : 'point'
      const isGuess =
        !markWasGiven &&
        (other === 'point' || normalizeNumber(text, other) !== undefined) &&
        /[.,]/.test(text)
      changes.push(
        `${quote(text)} became ${number}.${isGuess ? ` If that is wrong, add --decimal ${other}.` : ''}`,
      )
    }
    const padded = this.#endsInZero ?? (this.#hasWholeNumbers ? this.#endsInPointZero : undefined)
    if (padded && !this.#type.hasOneScale)
      changes.push(`${quote(padded)} is the same as ${padded.replace(/[.,]?0+(?=\D*$)/, '')}.`)
    return changes
  }
}
