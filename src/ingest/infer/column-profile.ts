import { normalizeDate } from '../../formats/csv/dates.ts'
import { normalizeNumber, withoutExponent } from '../../formats/csv/numbers.ts'
import { TEXT_FORMATS } from '../../schema/text-formats.ts'
import { type Conventions, Unreadable } from '../conventions.ts'
import { type DraftField, isKeyName, refStem, TextFormats } from './draft.ts'
import { NumberType } from './number-type.ts'

// Stricter than an import, which is told the type: no plus sign, leading zero, currency or brackets.
const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/
const NUMBER = /^-?(?!0\d|0$)\d(?:[\d.,'’\u00a0\u202f ]*\d)?$|^-?\d(?:\.\d+)?e[+-]\d+$/i
const BOOLEAN = /^(?:true|false|yes|no)$/i

const LABELS = /\b(?:(?:tele)?phone|tel|mobile|fax|zip|zipcode|postal|postcode|plz|isbn|ean|upc|ssn|iban)\b/
const LABELS_WITH_POINTS = /\b(?:version|release|code|sku|section|chapter|id)\b/

const words = (name: string) =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[_\d]/g, ' ')
    .toLowerCase()

function looksLikeNumber(text: string, delimiter: string): boolean {
  if (PLAIN_INTEGER.test(text)) return true
  if (!NUMBER.test(text)) return false
  // 555 123 456 and 192.168.100.200 are more likely something else.
  if (/^[\d ]+ \d+$/.test(text) || (delimiter !== ';' && /^\d+(?:\.\d+){2,}$/.test(text))) return false
  return (normalizeNumber(text, 'point') ?? normalizeNumber(text, 'comma')) !== undefined
}

function looksLikeDay(text: string): boolean {
  const day = normalizeDate(text, 'dmy') ?? normalizeDate(text, 'mdy')
  return day !== undefined && TEXT_FORMATS.date(day) === day
}

/** What the cells of one column can all be. */
export class ColumnProfile {
  readonly name: string
  readonly index: number
  /** Why the column stays text, where that needs saying. */
  doubt: string | undefined
  isNumber: boolean
  isDay = true
  #isBoolean = true
  #onlyNo = true
  #filled = 0
  #hasNull = false
  #hasEmptyText = false
  readonly #formats = new TextFormats()
  readonly #digits = new NumberType()
  readonly #distinct: Set<string> | undefined

  constructor(name: string, index: number) {
    this.name = name
    this.index = index
    this.isNumber = !LABELS.test(words(name))
    this.#distinct = isKeyName(name) || refStem(name) ? new Set() : undefined
  }

  get isEmpty(): boolean {
    return this.#filled === 0
  }

  glance(text: string | null, delimiter: string): void {
    this.#hasNull ||= text === null
    this.#hasEmptyText ||= text === ''
    if (!text) return
    this.#filled++
    this.#distinct?.add(text)
    this.#formats.add(text)
    this.#isBoolean &&= BOOLEAN.test(text)
    this.#onlyNo &&= text.toLowerCase() === 'no'
    this.isNumber &&= looksLikeNumber(text, delimiter)
    this.isDay &&= !/^\d+$/.test(text) && looksLikeDay(text)
  }

  /** A closer look, once the whole file can say how it writes numbers and dates. */
  read(text: string, conventions: Conventions): void {
    const value = this.isNumber ? this.#readNumber(text, conventions) : conventions.date(text, this.index)
    if (typeof value === 'string') {
      if (this.isNumber) this.#digits.add(value)
      return
    }
    if (value instanceof Unreadable) this.doubt = `${value.message} ${value.hint}`
    this.isNumber = false
    this.isDay = false
  }

  toField(): DraftField {
    const type = this.#type() ?? (this.#hasEmptyText ? 'string' : this.#formats.type)
    return {
      name: this.name,
      type,
      optional: this.#hasNull || this.isEmpty || (this.#hasEmptyText && type !== 'string'),
      distinct: this.#distinct,
      repeats: (this.#distinct?.size ?? 0) < this.#filled,
    }
  }

  #readNumber(text: string, conventions: Conventions) {
    if (PLAIN_INTEGER.test(text)) return text
    const number = conventions.number(text, this.index, false)
    return typeof number === 'string' ? withoutExponent(number) : number
  }

  #type(): string | undefined {
    if (this.isEmpty) return undefined
    // A column of nothing but NO may be about Norway.
    if (this.#isBoolean && !this.#onlyNo) return 'bool'
    if (this.isDay) return 'date'
    if (!this.isNumber) return undefined
    const { type, hasFractions } = this.#digits
    if (hasFractions) return LABELS_WITH_POINTS.test(words(this.name)) ? undefined : type
    return type?.startsWith('decimal') ? undefined : type
  }
}
