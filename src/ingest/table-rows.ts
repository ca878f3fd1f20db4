import { hasShortYear } from '../formats/csv/dates.ts'
import type { DecodedText } from '../formats/csv/encoding.ts'
import { setKey } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import type { Position } from '../formats/position.ts'
import type { SheetRecord } from '../formats/xlsx/sheet.ts'
import { draftField } from '../model/field.ts'
import type { FieldTypeName } from '../model/field-types.ts'
import type { Field } from '../model/model.ts'
import type { Row } from '../query/query.ts'
import { string } from '../schema/leaf-builders.ts'
import { type CellReader, cellReader, NUMBER_TYPES } from './cells.ts'
import { columnWarnings } from './column-warnings.ts'
import { Conventions, Unreadable } from './conventions.ts'
import { counted } from './counted.ts'
import { type Columns, fieldFinder, fieldsByPosition, matchHeader } from './header.ts'
import { isNullMark, nullHint, YEARS_HINT } from './hints.ts'
import { recordSource, type TableInput } from './record-source.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'
import type { Problem, RowSource, SourceRow } from './source.ts'
import { Table } from './table.ts'
import { hasTotalLabel, Totals } from './totals.ts'

interface Column {
  readonly index: number
  readonly field: Field
  readonly read: CellReader
  /** For a cell that a workbook stores as a number, to which no decimal mark applies. */
  readonly readNumber: CellReader
  /** `""` is a value here, and elsewhere an empty cell. */
  readonly isText: boolean
}

interface TypedTable {
  readonly table: Table
  readonly columns: readonly Column[]
  /** Up to the last column that has a name. */
  readonly width: number
  readonly unnamed: readonly number[]
  readonly options: ReadingOptions
}

const UNCALCULATED = new Unreadable(
  'invalid_format',
  'This formula has no stored result.',
  'Open the workbook in a spreadsheet program, recalculate it and save it.',
)

class TableRow implements SourceRow {
  readonly values: Row = {}
  readonly problems: Problem[] = []
  readonly #typed: TypedTable
  readonly #record: SheetRecord
  #strayCell = 0

  constructor(typed: TypedTable, record: SheetRecord) {
    this.#typed = typed
    this.#record = record
    if (!this.#fitsHeader()) return
    const emptyMeansNothing = typed.table.emptyMeansNothing(record)
    for (const { index, field, read, readNumber, isText } of typed.columns) {
      const cell = record.cells[index] ?? null
      if (cell === null || (cell === '' && (!isText || (emptyMeansNothing && mayBeLeftOut(field))))) {
        if (field.nullable) setKey(this.values, field.name, null)
        continue
      }
      const kind = record.kinds?.[index]
      const value = kind === 'uncalculated' ? UNCALCULATED : this.#read(kind ? readNumber : read, cell, field)
      if (value instanceof Unreadable) this.problems.push({ field: field.name, ...value })
      else setKey(this.values, field.name, value)
    }
  }

  locate(field?: string): Position {
    return this.#typed.table.source.locate(this.#record, this.#columnOf(field)?.index ?? this.#strayCell)
  }

  flagHint({ field, code, hint }: Problem): string | undefined {
    const { table, width, options } = this.#typed
    const { cells } = this.#record
    if (code === 'cell_count') {
      return cells.length < width
        ? 'If rows leave out their empty last cells, add --pad-rows. If this is a footer, leave it out with --skip-last. Put a cell that holds a line break in quotes.'
        : `${hint} If line ${table.header.line} is not the header, name that with --header-line.`
    }
    const column = this.#columnOf(field)
    if (!column || code === 'duplicate' || code === 'missing_ref') return undefined
    const cell = cells[column.index]
    if (cell && column.field.type !== 'string' && isNullMark(cell)) return nullHint(cell)
    if (cell && column.field.type.startsWith('date') && !options.yearsFrom && hasShortYear(cell)) {
      return YEARS_HINT
    }
    const isSummary = table.looksLikeFooter(this.#record) || hasTotalLabel(this.#record)
    return isSummary
      ? `${hint ?? ''} If this line is a footer, leave it out with --skip-last.`.trim()
      : undefined
  }

  #columnOf(name: string | undefined): Column | undefined {
    return this.#typed.columns.find(({ field }) => field.name === name)
  }

  #read(read: CellReader, cell: string, field: Field): unknown {
    try {
      return read(this.#typed.table.source.unescape(cell))
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      const { reason, code, limit } = error
      throw new FormatError(reason, { code, limit, ...this.locate(field.name) })
    }
  }

  #fitsHeader(): boolean {
    const { table, width, unnamed, options } = this.#typed
    const { cells } = this.#record
    const beyond = cells.length > table.names.length ? cells.findLastIndex(Boolean) + 1 : 0
    if (cells.length < width || beyond > table.names.length) {
      this.#strayCell = width
      const expected = options.header === false ? 'the table has' : 'the header has'
      const message = `This row has ${counted(beyond || cells.length, 'cell')}, and ${expected} ${width}.`
      const hint = beyond
        ? `Put a cell that holds ${JSON.stringify(table.source.delimiter)} in quotes.`
        : 'Give each column a cell, even an empty one. Put a cell that holds a line break in quotes.'
      this.problems.push({ code: 'cell_count', message, hint })
      return false
    }
    const stray = options.skipUnknown ? undefined : unnamed.find((index) => cells[index])
    if (stray === undefined) return true
    this.#strayCell = stray
    const hint = `Name the column, or add ${formatSetting(options, 'skip-unknown')} to leave it out.`
    this.problems.push({ code: 'unknown_key', message: 'This cell is in a column that has no name.', hint })
    return false
  }
}

function mayBeLeftOut(field: Field): boolean {
  return field.nullable || field.default !== undefined
}

/** The rows of a table whose columns are these fields. An empty cell is null where it can be, or else missing. */
export function typedRows(
  table: Table,
  fields: readonly (Field | undefined)[],
  conventions: Conventions,
  options: ReadingOptions,
): RowSource {
  const withPoint = new Conventions(table, { numbers: [], dates: [] }, { ...options, decimal: 'point' })
  const columns = fields.flatMap((field, index) => {
    if (!field) return []
    const isText = field.type === 'string' || field.type === 'bytes' || field.options?.includes('') === true
    const column = { field, index, limits: options.limits }
    const read = cellReader({ ...column, conventions })
    return { index, field, read, readNumber: cellReader({ ...column, conventions: withPoint }), isText }
  })
  const isNamed = table.names.map((name, index) => name !== null || fields[index] !== undefined)
  const width = isNamed.lastIndexOf(true) + 1
  const unnamed = isNamed.flatMap((named, index) => (named ? [] : index))
  const typed = { table, columns, width, unnamed, options }
  return {
    faults: [],
    header: { fields: new Set(columns.map(({ field }) => field.name)), line: table.header.line },
    notes: table.notes,
    *[Symbol.iterator]() {
      for (const record of table) yield new TableRow(typed, record)
    },
  }
}

/** Columns that take whatever a table has, as text. */
export function textColumns(text: DecodedText, options: ReadingOptions): Columns {
  const { names } = new Table(recordSource(text, options), options)
  const fields = names.flatMap((name) => (name ? draftField(name, string()) : []))
  return { name: 'the table', fields, fieldsByName: new Map(fields.map((field) => [field.name, field])) }
}

/** Adding up the columns takes another pass, so an import does it only if the last row is labelled as a total. */
function totalWarnings(table: Table, totals: Totals, { skipLast }: ReadingOptions): string[] {
  if (!table.lastRow || !hasTotalLabel(table.lastRow)) return []
  for (const record of table) totals.add(record)
  return totals.finish(skipLast)
}

/** Reads CSV, TSV or a sheet as rows of a resource. Text that is no table at all throws a `FormatError`. */
export function tableRows(input: TableInput, resource: Columns, options: ReadingOptions): RowSource {
  const find = fieldFinder(resource)
  const hasHeader = options.header !== false
  const isName = hasHeader ? (cell: string) => find(cell) !== undefined : undefined
  const table = new Table(recordSource(input, options, isName), options)
  const { fields, faults } = hasHeader
    ? matchHeader(table, resource, find, options)
    : { fields: fieldsByPosition(resource, table.names.length), faults: [] }
  const indexesOf = (...types: FieldTypeName[]) =>
    fields.flatMap((field, index) => (field && types.includes(field.type) ? index : []))
  const numbers = indexesOf(...NUMBER_TYPES)
  const conventions = new Conventions(table, { numbers, dates: indexesOf('date', 'datetime') }, options)
  const names = new Map(fields.flatMap((field, index) => (field ? [[index, field.name] as const] : [])))
  return {
    ...typedRows(table, fields, conventions, options),
    faults,
    notes: hasHeader
      ? table.notes
      : [...table.notes, `The columns are read as ${[...names.values()].join(', ')}.`],
    warnings: () => [
      ...table.warnings,
      ...totalWarnings(table, new Totals(numbers, conventions), options),
      ...conventions.guesses.notices(names),
      ...columnWarnings(table, conventions, names),
    ],
  }
}
