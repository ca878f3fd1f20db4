import { type DateOrder, provenOrder } from '../formats/csv/dates.ts'
import type { DecodedText } from '../formats/csv/encoding.ts'
import { unguardFormula } from '../formats/csv/formulas.ts'
import { findLayout, type Layout } from '../formats/csv/layout.ts'
import { type DecimalMark, provenMark } from '../formats/csv/numbers.ts'
import { type CsvRecord, cellPosition, readRecords } from '../formats/csv/records.ts'
import { FormatError } from '../formats/error.ts'
import type { Position } from '../formats/position.ts'
import { counted } from './counted.ts'
import { encodingNotes } from './decode.ts'
import type { ReadingOptions } from './settings.ts'

/** What the cells of a column prove about the way it is written. */
export interface Evidence {
  readonly marks: Set<DecimalMark>
  /** By the first date that can be read in one order only. */
  order?: { readonly value: DateOrder; readonly line: number }
}

/** A CSV file as a header and the records below it. */
export class Table implements Iterable<CsvRecord> {
  readonly delimiter: string
  readonly header: CsvRecord
  /** Null where a column has none. */
  readonly names: readonly (string | null)[]
  readonly notes: readonly string[]
  readonly #text: DecodedText
  readonly #quotesEverything: boolean
  readonly #maxRows: number

  constructor(text: DecodedText, options: ReadingOptions, isName?: (cell: string) => boolean) {
    const { delimiter, header, titles } = findLayout(text, { ...options, isName }) ?? noHeader()
    this.#text = text
    this.#maxRows = options.maxRows ?? Infinity
    this.delimiter = delimiter
    this.header = header
    this.names = header.cells.map((cell) => (cell ? unguardFormula(cell) : null))
    this.#quotesEverything = header.allQuoted && header.cells.some((cell) => /^\w+$/.test(cell ?? ''))
    this.notes = [
      ...encodingNotes(text),
      ...(titles > 0 ? [`Skipped ${counted(titles, 'line')} above the header on line ${header.line}.`] : []),
    ]
  }

  *[Symbol.iterator](): Generator<CsvRecord> {
    let rows = 0
    for (const record of readRecords(this.#text, this.delimiter)) {
      if (record.line <= this.header.line) continue
      if (this.emptyMeansNothing(record) && !record.cells.some(Boolean)) continue
      if (++rows > this.#maxRows) {
        const reason = `there are more than the limit of ${counted(this.#maxRows, 'row')}`
        throw new FormatError(reason, {
          code: 'limit',
          limit: 'maxRows',
          hint: 'Send them in parts.',
          line: record.line,
        })
      }
      yield record
    }
  }

  /** A program that quotes every cell has no other way to write an empty one than `""`. */
  emptyMeansNothing(record: CsvRecord): boolean {
    return this.#quotesEverything && record.allQuoted
  }

  locate(record: CsvRecord, index: number): Position {
    return cellPosition(record, index, this.delimiter)
  }

  /** Reads the whole file for what these columns prove. */
  gatherEvidence(numbers: readonly number[], dates: readonly number[]): Evidence[] {
    const found = this.names.map((): Evidence => ({ marks: new Set() }))
    for (const { cells, line } of this) {
      for (const index of numbers) {
        const mark = provenMark(cells[index] ?? '')
        if (mark) found[index]?.marks.add(mark)
      }
      for (const index of dates) {
        const evidence = found[index] as Evidence
        const value = evidence.order ? undefined : provenOrder(cells[index] ?? '')
        if (value) evidence.order = { value, line }
      }
    }
    return found
  }
}

function noHeader(): Layout {
  throw new FormatError('there is no header', { hint: 'The first line must name the columns.' })
}
