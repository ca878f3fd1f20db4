import { type DateOrder, hasDateOrder, normalizeDate } from '../formats/csv/dates.ts'
import { type DecimalMark, normalizeNumber } from '../formats/csv/numbers.ts'
import { quote } from '../schema/issues.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'
import type { Evidence, Table } from './table.ts'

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
  #evidence: { columns: Evidence[]; mark?: DecimalMark; order?: DateOrder } | undefined

  constructor(table: Table, columns: TypedColumns, options: ReadingOptions) {
    this.#table = table
    this.#columns = columns
    this.#options = options
  }

  /** Undefined for text that is no number. In a column of `whole` numbers, a mark most likely groups digits. */
  number(text: string, column: number, whole: boolean): string | Unreadable | undefined {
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
  date(text: string, column: number): string | Unreadable | undefined {
    const { dateOrder } = this.#options
    if (!hasDateOrder(text)) return normalizeDate(text, dateOrder ?? 'dmy')
    const readings = { dmy: normalizeDate(text, 'dmy'), mdy: normalizeDate(text, 'mdy') }
    if (readings.dmy === readings.mdy) return readings.dmy
    if (dateOrder) {
      return (
        readings[dateOrder] ??
        otherOrder(text, dateOrder, formatSetting(this.#options, 'date-order', dateOrder))
      )
    }

    const { columns, order: orderOfFile } = this.#gather()
    const proof = columns[column]?.order
    if (proof) return readings[proof.value] ?? otherOrder(text, proof.value, `line ${proof.line}`)
    // No country writes the month first with dots.
    const order = orderOfFile ?? (/^\d\d?\./.test(text) ? 'dmy' : undefined)
    if (order) return readings[order]
    const [dayFirst, monthFirst] = ['dmy', 'mdy'].map((value) =>
      formatSetting(this.#options, 'date-order', value),
    )
    return new Unreadable(
      'ambiguous',
      `${quote(text)} is ambiguous: no day above 12 shows whether the day or the month comes first.`,
      `Add ${dayFirst} for day first, or ${monthFirst} for month first.`,
    )
  }

  /** Semicolons go with a decimal comma, though not surely enough to read a fraction by. */
  #conventionalMark(text: string, whole: boolean): DecimalMark | undefined {
    const hasPoint = text.includes('.')
    if (this.#table.delimiter === ';') return whole && hasPoint ? 'comma' : undefined
    return whole === hasPoint ? undefined : 'point'
  }

  /** Only a file with a doubtful cell pays for this second reading. */
  #gather() {
    if (!this.#evidence) {
      const columns = this.#table.gatherEvidence(this.#columns.numbers, this.#columns.dates)
      const mark = only(columns.flatMap(({ marks }) => [...marks]))
      const order = only(columns.flatMap((column) => column.order?.value ?? []))
      this.#evidence = { columns, mark, order }
    }
    return this.#evidence
  }
}

function otherOrder(text: string, order: DateOrder, evidence: string): Unreadable {
  const message = `${quote(text)} cannot have the ${FIRST[order]} first, as ${evidence} does.`
  return new Unreadable('invalid_format', message, 'Write all dates of a column in one order.')
}
