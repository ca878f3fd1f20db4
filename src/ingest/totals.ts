import type { SheetRecord } from '../formats/xlsx/sheet.ts'
import type { Conventions } from './conventions.ts'

const LABEL =
  /^(?:(?:grand |sub-? ?)?totals?|sum|summe|(?:ins)?gesamt\w*|zwischensumme|totale|totaal|suma|合計|итого)(?!\p{L})/iu
const MOST_LINES_NAMED = 5

/** Whether a row has a cell such as `Total`. */
export const hasTotalLabel = ({ cells }: SheetRecord) =>
  cells.some((cell) => cell !== null && LABEL.test(cell))

interface Sums {
  readonly values: number[]
  rows: number
}

/** Finds rows that hold the sums of the rows above them. */
export class Totals {
  readonly #columns: readonly number[]
  readonly #conventions: Conventions
  readonly #all: Sums
  #sinceSubtotal: Sums
  readonly #lines: number[] = []
  /** A row is judged when the next arrives, because the last row needs less evidence than the others. */
  #pending: SheetRecord | undefined

  /** `columns` are the indexes of those that hold numbers. */
  constructor(columns: readonly number[], conventions: Conventions) {
    this.#columns = columns
    this.#conventions = conventions
    this.#all = this.#zero()
    this.#sinceSubtotal = this.#zero()
  }

  add(record: SheetRecord): void {
    if (this.#pending) this.#check(this.#pending, false)
    this.#pending = record
  }

  /** Call it once, after the last row. `skipped` is the number of lines that `--skip-last` already leaves out. */
  finish(skipped = 0): string[] {
    if (this.#pending) this.#check(this.#pending, true)
    const lines = this.#lines
    if (lines.length === 0) return []
    if (lines.length === 1) {
      const remedy =
        lines[0] === this.#pending?.line ? `add --skip-last ${skipped + 1}` : 'remove it from the file'
      return [
        `Line ${lines[0]} looks like a total of the rows above, and is read as a row. If it is one, ${remedy}.`,
      ]
    }
    const named = lines.slice(0, MOST_LINES_NAMED).map((line) => `line ${line}`)
    const more = lines.length > named.length ? ' and more' : ''
    return [
      `Some rows look like totals, and are read as rows: ${named.join(', ')}${more}. If they are, remove them.`,
    ]
  }

  #zero(): Sums {
    return { values: this.#columns.map(() => 0), rows: 0 }
  }

  #check(record: SheetRecord, isLast: boolean): void {
    const numbers = this.#columns.map((column) => {
      const number = this.#conventions.numberAt(record, column)
      return typeof number === 'string' ? Number(number) : 0
    })
    if (
      this.#isTotal(record, numbers, this.#all, isLast) ||
      this.#isTotal(record, numbers, this.#sinceSubtotal, false)
    ) {
      this.#lines.push(record.line)
      this.#sinceSubtotal = this.#zero()
      return
    }
    for (const sums of [this.#all, this.#sinceSubtotal]) {
      for (let at = 0; at < numbers.length; at++) (sums.values[at] as number) += numbers[at] as number
      sums.rows++
    }
  }

  #isTotal(record: SheetRecord, numbers: number[], { values, rows }: Sums, mayLackLabel: boolean): boolean {
    const matching = numbers.filter((number, at) => isSum(number, values[at] as number, rows))
    if (matching.length === 0) return false
    if (hasTotalLabel(record)) return true
    if (!mayLackLabel || rows < 2) return false
    // Two or three numbers often add up by chance, so one column alone must have more to show.
    const [first = 0] = matching
    const isUnlikely = rows > 2 && (first > 20 || !Number.isInteger(first))
    return new Set(matching).size > 1 || !record.cells[0] || isUnlikely
  }
}

/** A sum of amounts may be off by some cents, where each amount was rounded after it was added. */
function isSum(number: number, sum: number, rows: number): boolean {
  const tolerance =
    Number.isInteger(number) && Number.isInteger(sum) ? 0 : Math.min(rows * 0.005, Math.abs(sum) / 500)
  return number !== 0 && Math.abs(number - sum) <= tolerance
}
