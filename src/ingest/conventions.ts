import {
  type DateOrder,
  hasDateOrder,
  normalizeDate,
  provenOrder,
  withFullYear,
} from '../formats/csv/dates.ts'
import { currencyOf, type DecimalMark, normalizeNumber, provenMark } from '../formats/csv/numbers.ts'
import type { SheetRecord } from '../formats/xlsx/sheet.ts'
import { quote } from '../schema/issues.ts'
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

/** The indexes of the columns that hold numbers, and of those that hold dates. */
export interface TypedColumns {
  readonly numbers: readonly number[]
  readonly dates: readonly number[]
}

/** What the cells of a column prove about the way it is written. */
interface Evidence {
  readonly marks: Set<DecimalMark>
  /** From the first date that can be read in only one order. */
  order?: { readonly value: DateOrder; readonly line: number }
}

const FIRST = { dmy: 'day', mdy: 'month' }

function only<Value>(values: Iterable<Value>): Value | undefined {
  const [first, second] = new Set(values)
  return second === undefined ? first : undefined
}

/**
 * Decides between `1,234` and `1.234`, and between the 3rd of April and the 4th of March. A setting comes
 * first, then what other cells of the column prove, then what the rest of the file does.
 */
export class Conventions {
  readonly #table: Table
  readonly #columns: TypedColumns
  readonly #options: ReadingOptions
  readonly #currencies = new Map<number, Set<string>>()
  #evidence: { columns: Evidence[]; mark?: DecimalMark; order?: DateOrder } | undefined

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
    if (point === undefined || comma === undefined || point === comma) return point ?? comma

    const { columns, mark: markOfFile } = this.#gather()
    const { marks } = columns[column] as Evidence
    const proven = marks.size > 0 ? only(marks) : markOfFile
    const mark = proven ?? (marks.size > 0 ? undefined : this.#conventionalMark(text, whole))
    if (mark) return mark === 'point' ? point : comma
    const [forPoint, forComma] = ['point', 'comma'].map((value) =>
      formatSetting(this.#options, 'decimal', value),
    )
    return new Unreadable(
      'ambiguous',
      `${quote(text)} is ambiguous: nothing in the file tells a decimal mark from a thousands separator.`,
      `Add ${forPoint} for ${point}, or ${forComma} for ${comma}.`,
    )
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

    const { columns, order: orderOfFile } = this.#gather()
    const proof = columns[column]?.order
    if (proof) return readings[proof.value] ?? otherOrder(cell, proof.value, `line ${proof.line}`)
    // No country writes the month first with dots.
    const order = orderOfFile ?? (/^\d\d?\./.test(text) ? 'dmy' : undefined)
    if (order) return readings[order]
    const [dayFirst, monthFirst] = ['dmy', 'mdy'].map((value) =>
      formatSetting(this.#options, 'date-order', value),
    )
    return new Unreadable(
      'ambiguous',
      `${quote(cell)} is ambiguous: no day above 12 shows whether the day or the month comes first.`,
      `Add ${dayFirst} for day first, or ${monthFirst} for month first.`,
    )
  }

  /** Files with semicolons usually have a decimal comma. That is trusted only for whole numbers. */
  #conventionalMark(text: string, whole: boolean): DecimalMark | undefined {
    const hasPoint = text.includes('.')
    if (this.#table.source.delimiter === ';') return whole && hasPoint ? 'comma' : undefined
    return whole === hasPoint ? undefined : 'point'
  }

  /** This reads the whole file again, so it waits until a cell is ambiguous. */
  #gather() {
    if (!this.#evidence) {
      const columns = gatherEvidence(this.#table, this.#columns, this.#options)
      const mark = only(columns.flatMap(({ marks }) => [...marks]))
      const order = only(columns.flatMap((column) => column.order?.value ?? []))
      this.#evidence = { columns, mark, order }
    }
    return this.#evidence
  }
}

function gatherEvidence(
  table: Table,
  { numbers, dates }: TypedColumns,
  { yearsFrom }: ReadingOptions,
): Evidence[] {
  const found = table.names.map((): Evidence => ({ marks: new Set() }))
  for (const { cells, kinds, line } of table) {
    for (const index of numbers) {
      // The numbers of a workbook say nothing about how its text is written.
      const mark = kinds?.[index] ? undefined : provenMark(cells[index] ?? '')
      if (mark) found[index]?.marks.add(mark)
    }
    for (const index of dates) {
      const evidence = found[index] as Evidence
      const value = evidence.order ? undefined : provenOrder(withFullYear(cells[index] ?? '', yearsFrom))
      if (value) evidence.order = { value, line }
    }
  }
  return found
}

function otherOrder(text: string, order: DateOrder, evidence: string): Unreadable {
  const message = `${quote(text)} cannot have the ${FIRST[order]} first, as ${evidence} does.`
  return new Unreadable('invalid_format', message, 'Write all dates of a column in one order.')
}
