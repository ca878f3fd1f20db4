import { isIPv4 } from 'node:net'
import { type DateOrder, hasDateOrder, normalizeDate, withFullYear } from '../formats/csv/dates.ts'
import { currencyOf, type DecimalMark, normalizeNumber } from '../formats/csv/numbers.ts'
import type { SheetRecord } from '../formats/xlsx/sheet.ts'
import { quote } from '../schema/issues.ts'
import { looksLikeCode, looksLikeList } from './codes.ts'
import { type ColumnEvidence, type Evidence, gatherEvidence, styleOf, type TypedColumns } from './evidence.ts'
import { Guesses } from './guesses.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'
import type { Table } from './table.ts'

/** A cell that cannot be read without guessing. */
export class Unreadable {
  readonly code: string
  readonly message: string
  readonly hint: string

  constructor(code: string, message: string, hint: string) {
    this.code = code
    this.message = message
    this.hint = hint
  }
}

const FIRST = { dmy: 'day', mdy: 'month' }

function only<Value>(values: ReadonlySet<Value>): Value | undefined {
  return values.size === 1 ? values.values().next().value : undefined
}

/**
 * Decides between `1,234` and `1.234`, and between the 3rd of April and the 4th of March. A setting comes
 * first, then what other cells of the column prove, then what the rest of the file does. What is
 * not proven is noted in `guesses`.
 */
export class Conventions {
  readonly guesses = new Guesses()
  readonly #table: Table
  readonly #columns: TypedColumns
  readonly #options: ReadingOptions
  readonly #currencies = new Map<number, Set<string>>()
  #evidence: Evidence | undefined

  constructor(table: Table, columns: TypedColumns, options: ReadingOptions) {
    this.#table = table
    this.#columns = columns
    this.#options = options
  }

  /** The currency signs of the numbers that have been read from a column. */
  currencies(column: number): Iterable<string> {
    return this.#currencies.get(column) ?? []
  }

  /** The number in a cell, or undefined if it holds none. */
  numberAt({ cells, kinds }: SheetRecord, column: number): string | Unreadable | undefined {
    const cell = cells[column]
    if (!cell) return undefined
    if (kinds?.[column] === 'number' || /^-?\d+$/.test(cell)) return cell
    return this.number(this.#table.source.unescape(cell), column, false)
  }

  /** Undefined for text that is no number. In a column of `whole` numbers, a mark most likely groups digits. */
  number(text: string, column: number, whole: boolean): string | Unreadable | undefined {
    const currency = currencyOf(text)
    if (currency)
      this.#currencies.set(column, (this.#currencies.get(column) ?? new Set<string>()).add(currency))
    if (this.#options.decimal) return normalizeNumber(text, this.#options.decimal)
    const point = normalizeNumber(text, 'point')
    const comma = normalizeNumber(text, 'comma')
    if (point === undefined) return comma && this.#withComma(text, comma, column)
    if (comma === undefined || point === comma) return point

    const { columns, marks: marksOfFile } = this.#gather()
    const { marks } = columns[column] as ColumnEvidence
    const isProven = marks.size > 0
    const mark = isProven ? only(marks) : (only(marksOfFile) ?? this.#conventionalMark(text, whole))
    const ambiguous = (cause: string) =>
      new Unreadable(
        'ambiguous',
        `${quote(text)} is ambiguous: ${cause}.`,
        `Add ${this.#decimal('point')} for ${point}, or ${this.#decimal('comma')} for ${comma}.`,
      )
    if (!mark) return ambiguous('nothing in the file tells a decimal mark from a thousands separator')
    const value = mark === 'point' ? point : comma
    const isGrouped = !value.includes('.')
    if (isGrouped && !isProven && !whole && this.#options.refuseDoubtful)
      return ambiguous('nothing in its column tells a decimal mark from a thousands separator')
    if (isGrouped || (mark === 'comma' && !isProven)) {
      const setting = this.#decimal(mark === 'point' ? 'comma' : 'point')
      this.guesses.add(column, 'mark', { text, value, setting })
    }
    return value
  }

  /** Notes a cell of a number field that may be no number. In a column of `versions`, 1.10 is not 1.1. */
  noteCode(text: string, column: number, versions: boolean): void {
    if (looksLikeCode(text, this.#table.source.delimiter) || (versions && /\.\d+0$/.test(text)))
      this.guesses.add(column, 'code', { text })
  }

  /** Undefined for text that is no date. */
  date(cell: string, column: number): string | Unreadable | undefined {
    const { dateOrder, yearsFrom } = this.#options
    const text = withFullYear(cell, yearsFrom)
    if (!hasDateOrder(text)) return normalizeDate(text, dateOrder ?? 'dmy')
    const readings = { dmy: normalizeDate(text, 'dmy'), mdy: normalizeDate(text, 'mdy') }
    if (readings.dmy === readings.mdy) return readings.dmy
    if (dateOrder) {
      return (
        readings[dateOrder] ??
        otherOrder(cell, dateOrder, formatSetting(this.#options, 'date-order', dateOrder))
      )
    }

    const { columns, orders: ofFile } = this.#gather()
    const { orders: ofColumn } = columns[column] as ColumnEvidence
    const style = styleOf(text)
    const proof = ofColumn[style]
    if (proof) return readings[proof.value] ?? otherOrder(cell, proof.value, `line ${proof.line}`)
    // Dotted dates prove nothing here, but they suggest a country, and that is enough for a guess that is told.
    const suggested = this.#options.refuseDoubtful
      ? undefined
      : (ofColumn.dotted?.value ?? (ofFile.slashed.size === 0 ? only(ofFile.dotted) : undefined))
    // No country writes the month first with dots.
    const order = only(ofFile[style]) ?? (style === 'dotted' ? 'dmy' : suggested)
    const [dayFirst, monthFirst] = ['dmy', 'mdy'].map((value) =>
      formatSetting(this.#options, 'date-order', value),
    )
    if (order) {
      const value = readings[order]
      if (value)
        this.guesses.add(column, 'order', {
          text: cell,
          value,
          setting: order === 'dmy' ? monthFirst : dayFirst,
        })
      return value
    }
    const where = ofFile.dotted.size > 0 ? ' in a date without dots' : ''
    return new Unreadable(
      'ambiguous',
      `${quote(cell)} is ambiguous: no day above 12${where} shows whether the day or the month comes first.`,
      `Add ${dayFirst} for day first, or ${monthFirst} for month first.`,
    )
  }

  #decimal(mark: DecimalMark): string {
    return formatSetting(this.#options, 'decimal', mark)
  }

  /** A cell that is a number only with a decimal comma may as well be a list or an address. */
  #withComma(text: string, value: string, column: number): string | Unreadable {
    const { refuseDoubtful } = this.#options
    const mayBe = (what: string) =>
      new Unreadable(
        'ambiguous',
        `${quote(text)} is ambiguous: it may be ${what}.`,
        `Add ${this.#decimal('comma')} if it is the number ${value}.`,
      )
    if (refuseDoubtful && isIPv4(text)) return mayBe('an IP address')
    if (this.#table.source.delimiter !== ',' || !/^[1-9]\d*,\d+$/.test(text)) return value
    const hasPoints = () => this.#gather().marks.has('point')
    if (refuseDoubtful)
      return looksLikeList(text) && hasPoints()
        ? mayBe('a list, since other cells have a decimal point')
        : value
    if (looksLikeList(text) || hasPoints())
      this.guesses.add(column, 'list', { text, value, setting: this.#decimal('comma') })
    return value
  }

  /** Files with semicolons usually have a decimal comma. That is trusted only for whole numbers. */
  #conventionalMark(text: string, whole: boolean): DecimalMark | undefined {
    const hasPoint = text.includes('.')
    if (this.#table.source.delimiter === ';') return whole && hasPoint ? 'comma' : undefined
    return whole === hasPoint ? undefined : 'point'
  }

  /** This reads the whole file again, so it waits until a cell is ambiguous. */
  #gather(): Evidence {
    this.#evidence ??= gatherEvidence(this.#table, this.#columns, this.#options)
    return this.#evidence
  }
}

function otherOrder(text: string, order: DateOrder, evidence: string): Unreadable {
  const message = `${quote(text)} cannot have the ${FIRST[order]} first, as ${evidence} does.`
  return new Unreadable('invalid_format', message, 'Write all dates of a column in one order.')
}
