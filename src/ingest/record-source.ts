import type { DecodedText } from '../formats/csv/encoding.ts'
import { unguardFormula } from '../formats/csv/formulas.ts'
import { findHeaderIn, findLayout, type Layout } from '../formats/csv/layout.ts'
import { type CsvRecord, cellPosition, readRecords, textFromLine } from '../formats/csv/records.ts'
import { FormatError } from '../formats/error.ts'
import { type Position, positionAt } from '../formats/position.ts'
import type { Remark, Sheet, SheetRecord } from '../formats/xlsx/sheet.ts'
import { quote } from '../schema/issues.ts'
import { encodingNotes } from './decode.ts'
import type { ReadingOptions } from './settings.ts'

/** What a table is read from: the text of a CSV file, or a sheet of a workbook. */
export type TableInput = DecodedText | Sheet

/** The records of a CSV file or a sheet, before one of them is chosen as the header. */
export interface RecordSource {
  /** Undefined for a sheet. */
  readonly delimiter: string | undefined
  /** The first records. */
  readonly sample: readonly SheetRecord[]
  /** The index of the likely header in `sample`. */
  readonly headerIndex: number
  readonly notes: readonly string[]
  readonly remarks: readonly Remark[]
  records(): Iterable<SheetRecord>
  locate(record: CsvRecord, index: number): Position
  /** The text that a cell stands for. */
  unescape(cell: string): string
}

type IsName = (cell: string) => boolean

/** A footer is not expected to be longer than this. */
const MAX_FOOTER_CHARACTERS = 100_000

function checked(layout: Layout | undefined, { headerLine }: ReadingOptions): Layout {
  if (headerLine !== undefined && layout?.sample[0]?.line !== headerLine) {
    throw new FormatError('there is nothing on the line that --header-line names', {
      line: headerLine,
      hint: 'Count from 1, and count empty lines too.',
    })
  }
  if (!layout) throw new FormatError('there is no header', { hint: 'The first line must name the columns.' })
  return layout
}

/** Each line from `first` on as a record of one cell. Undefined if there are more than `most`. */
function footerLines(text: DecodedText, first: number, most: number): CsvRecord[] | undefined {
  let footer = ''
  for (const piece of textFromLine(text, first)) {
    footer += piece
    if (footer.length > MAX_FOOTER_CHARACTERS) return undefined
  }
  const records = footer
    .split(/\r\n?|\n/)
    .map((line, index) => ({ cells: [line], line: first + index, text: line, allQuoted: false }))
    .filter((record) => /[^\s,;|]/.test(record.text))
  return records.length <= most ? records : undefined
}

/** The lines that `--skip-last` leaves out may be prose, in which quotes do not follow the rules of CSV. */
function* withProseAtEnd(
  text: DecodedText,
  delimiter: string,
  { headerLine = 1, skipLast = 0 }: ReadingOptions,
) {
  let last: CsvRecord | undefined
  try {
    for (last of readRecords(text, delimiter, headerLine)) yield last
  } catch (error) {
    if (!(error instanceof FormatError) || !last) throw error
    const footer = footerLines(text, last.line + positionAt(last.text, last.text.length).line, skipLast)
    if (!footer) throw error
    yield* footer
  }
}

function csvSource(text: DecodedText, options: ReadingOptions, isName?: IsName): RecordSource {
  const layout = findLayout(text, { ...options, isName: isName && ((cell) => isName(unguardFormula(cell))) })
  const { delimiter, sample, headerIndex } = checked(layout, options)
  return {
    delimiter,
    sample,
    headerIndex,
    notes: encodingNotes(text),
    remarks: [],
    records: () =>
      options.skipLast
        ? withProseAtEnd(text, delimiter, options)
        : readRecords(text, delimiter, options.headerLine),
    locate: (record, index) => cellPosition(record, index, delimiter),
    unescape: unguardFormula,
  }
}

function sheetSource(sheet: Sheet, options: ReadingOptions, isName?: IsName): RecordSource {
  const records = sheet.records.filter(({ line }) => line >= (options.headerLine ?? 1))
  const { sample, headerIndex } = checked(findHeaderIn(records, { ...options, isName }), options)
  const notes = sheet.hasHiddenCells ? ['Hidden rows and columns are read like the others.'] : []
  if (options.sheet === undefined && sheet.others.length > 0) {
    notes.unshift(
      `Read the sheet ${quote(sheet.name)}. Name another with --sheet: ${sheet.others.map(quote).join(', ')}.`,
    )
  }
  return {
    delimiter: undefined,
    sample,
    headerIndex,
    notes,
    remarks: sheet.remarks,
    records: () => records,
    locate: ({ line }, index) => ({ line, column: index + 1 }),
    unescape: (cell) => cell,
  }
}

/** `isName` tells whether a cell is a name that the header may hold. Without it, the header is found by its shape. */
export function recordSource(input: TableInput, options: ReadingOptions, isName?: IsName): RecordSource {
  return 'records' in input ? sheetSource(input, options, isName) : csvSource(input, options, isName)
}
