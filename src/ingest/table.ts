import { usualWidth } from '../formats/csv/layout.ts'
import type { CsvRecord } from '../formats/csv/records.ts'
import { FormatError } from '../formats/error.ts'
import type { SheetRecord } from '../formats/xlsx/sheet.ts'
import { counted } from './counted.ts'
import type { RecordSource } from './record-source.ts'
import type { ReadingOptions } from './settings.ts'

/** What one pass over the rows found. */
interface Pass {
  rows: number
  last?: SheetRecord
  repeatedHeaders: number
  firstRepeatedHeader?: number
  /** The first line that `--skip-last` left out. */
  firstSkipped?: number | undefined
  /** The rows at the end that have only their first cell. */
  footer?: { readonly line: number; rows: number } | undefined
  /** Such rows occur among the others too, so they are no sign of a footer. */
  hasSparseRows: boolean
}

/** The second of two joined files keeps its byte-order mark, which hides a quote that follows it. */
const bare = (cell: string | null | undefined) => (cell ?? '').trim().replace(/^"(.*)"$/, '$1')

/** With no header, the table is as wide as most of its rows, or as the widest if short rows are padded. */
function emptyHeader(source: RecordSource, { padRows }: ReadingOptions): CsvRecord {
  let { width } = usualWidth(source.sample)
  if (padRows) for (const { cells } of source.records()) width = Math.max(width, cells.length)
  return { cells: Array(width).fill(null), line: source.sample[0]?.line ?? 1, text: '', allQuoted: false }
}

/** A CSV file or a sheet as a header and the rows below it. */
export class Table implements Iterable<SheetRecord> {
  readonly source: RecordSource
  readonly header: CsvRecord
  /** Null where a column has none. */
  readonly names: readonly (string | null)[]
  /** What is known before the rows are read. */
  readonly notes: readonly string[]
  readonly #options: ReadingOptions
  readonly #firstLine: number
  readonly #firstColumn: number
  readonly #quotesEverything: boolean
  #pass: Pass | undefined

  constructor(source: RecordSource, options: ReadingOptions, headerIndex = source.headerIndex) {
    const hasHeader = options.header !== false
    const titles = hasHeader ? headerIndex : 0
    const first = source.sample[titles] as CsvRecord
    this.source = source
    this.#options = options
    this.header = hasHeader ? first : emptyHeader(source, options)
    this.#firstLine = hasHeader ? first.line + 1 : first.line
    this.#firstColumn = first.cells.findIndex(Boolean)
    this.names = this.header.cells.map((cell) => (cell ? source.unescape(cell) : null))
    this.#quotesEverything = first.allQuoted && first.cells.some((cell) => /^\w+$/.test(cell ?? ''))
    this.notes = [
      ...source.notes,
      ...(titles > 0 ? [`Skipped ${counted(titles, 'line')} above the header on line ${first.line}.`] : []),
    ]
  }

  *[Symbol.iterator](): Generator<SheetRecord> {
    const { skipLast = 0, maxRows = Infinity, null: nullMarks, padRows } = this.#options
    const pass: Pass = { rows: 0, repeatedHeaders: 0, hasSparseRows: false }
    const held: SheetRecord[] = []
    for (const next of this.source.records()) {
      if (next.line < this.#firstLine) continue
      if (this.emptyMeansNothing(next) && !next.cells.some(Boolean)) continue
      const record = skipLast === 0 ? next : held.push(next) > skipLast && held.shift()
      if (!record) continue
      if (this.#repeatsHeader(record)) {
        pass.repeatedHeaders++
        pass.firstRepeatedHeader ??= record.line
        // In a table of one column, it may as well be a value.
        if (this.names.length > 1) continue
      }
      if (++pass.rows > maxRows) throw tooManyRows(maxRows, record.line)
      this.#trackFooter(record, pass)
      pass.last = nullMarks || padRows ? this.#withEmptyCells(record) : record
      yield pass.last
    }
    this.#pass = { ...pass, firstSkipped: held[0]?.line }
  }

  /** The last row, once all have been read. */
  get lastRow(): SheetRecord | undefined {
    return this.#pass?.last
  }

  /** Which lines were left out, or look as if they should be. This is known once all rows have been read. */
  get warnings(): string[] {
    if (!this.#pass) return []
    const { rows, repeatedHeaders, firstRepeatedHeader, firstSkipped, footer, hasSparseRows } = this.#pass
    const warnings: string[] = []
    if (repeatedHeaders > 0) {
      const more = repeatedHeaders > 1 ? `, and ${counted(repeatedHeaders - 1, 'more line')} like it` : ''
      warnings.push(
        this.names.length > 1
          ? `Skipped line ${firstRepeatedHeader}, which repeats the header${more}.`
          : `Line ${firstRepeatedHeader} repeats the header, and is read as a row${more}.`,
      )
    }
    if (firstSkipped) warnings.push(`Skipped the end of the file, from line ${firstSkipped} on.`)
    if (footer && !hasSparseRows && footer.rows < rows) {
      const flag = `--skip-last ${footer.rows + (this.#options.skipLast ?? 0)}`
      warnings.push(
        `Line ${footer.line} has only its first cell, and is read as a row. If it is a footer, add ${flag}.`,
      )
    }
    return warnings
  }

  /** Whether a line is among those that hold the rows. */
  hasLine(line: number): boolean {
    return line >= this.#firstLine && line < (this.#pass?.firstSkipped ?? Infinity)
  }

  /** A program that quotes every cell has no other way to write an empty one than `""`. */
  emptyMeansNothing(record: CsvRecord): boolean {
    return this.#quotesEverything && record.allQuoted
  }

  /** Whether only the first cell of a row is filled, as in a line of prose below the table. */
  looksLikeFooter({ cells }: CsvRecord): boolean {
    if (cells[this.#firstColumn + 1]) return false
    const last = cells.findLastIndex(Boolean)
    if (last < 0 || last > this.#firstColumn) return false
    const emptyColumns = this.names.length - 1 - last
    return emptyColumns > 1 || (emptyColumns === 1 && /\s.*\s|:/.test(cells[last] as string))
  }

  #trackFooter(record: CsvRecord, pass: Pass): void {
    if (this.looksLikeFooter(record)) {
      pass.footer ??= { line: record.line, rows: 0 }
      pass.footer.rows++
    } else if (pass.footer) {
      pass.hasSparseRows = true
      pass.footer = undefined
    }
  }

  #repeatsHeader({ cells }: CsvRecord): boolean {
    const names = this.header.cells
    const name = names[this.#firstColumn]
    if (!name || !cells[this.#firstColumn]?.includes(name) || this.#options.keepRepeatedHeader) return false
    return (cells.length > names.length ? cells : names).every((_, at) => bare(cells[at]) === bare(names[at]))
  }

  #withEmptyCells(record: SheetRecord): SheetRecord {
    const { null: marks = [], padRows } = this.#options
    const cells = record.cells.map((cell) => (cell !== null && marks.includes(cell) ? null : cell))
    while (padRows && cells.length < this.names.length) cells.push(null)
    return { ...record, cells }
  }
}

function tooManyRows(maxRows: number, line: number): FormatError {
  return new FormatError(`there are more than the limit of ${counted(maxRows, 'row')}`, {
    code: 'limit',
    limit: 'maxRows',
    hint: 'Send them in parts.',
    line,
  })
}
