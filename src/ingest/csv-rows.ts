import type { DecodedText } from '../formats/csv/encoding.ts'
import { unguardFormula } from '../formats/csv/formulas.ts'
import type { CsvRecord } from '../formats/csv/records.ts'
import { setKey } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import type { Position } from '../formats/position.ts'
import { draftField } from '../model/field.ts'
import type { FieldTypeName } from '../model/field-types.ts'
import type { Field } from '../model/model.ts'
import { string } from '../schema/leaf-builders.ts'
import type { Row } from '../stores/query.ts'
import { type CellReader, cellReader } from './cells.ts'
import { Conventions, Unreadable } from './conventions.ts'
import { counted } from './counted.ts'
import { type Columns, fieldFinder, matchHeader } from './header.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'
import type { Problem, RowSource, SourceRow } from './source.ts'
import { Table } from './table.ts'

interface Column {
  readonly index: number
  readonly field: Field
  readonly read: CellReader
  /** `""` is a value here, and elsewhere an empty cell. */
  readonly isText: boolean
}

interface Sheet {
  readonly table: Table
  readonly columns: readonly Column[]
  /** Up to the last column that has a name. */
  readonly width: number
  readonly unnamed: readonly number[]
  readonly options: ReadingOptions
}

class CsvRow implements SourceRow {
  readonly values: Row = {}
  readonly problems: Problem[] = []
  readonly #sheet: Sheet
  readonly #record: CsvRecord
  #strayCell = 0

  constructor(sheet: Sheet, record: CsvRecord) {
    this.#sheet = sheet
    this.#record = record
    if (!this.#fitsHeader()) return
    const emptyMeansNothing = sheet.table.emptyMeansNothing(record)
    for (const { index, field, read, isText } of sheet.columns) {
      const cell = record.cells[index] ?? null
      if (cell === null || (cell === '' && (!isText || (emptyMeansNothing && mayBeLeftOut(field))))) {
        if (field.nullable) setKey(this.values, field.name, null)
        continue
      }
      const value = this.#read(read, cell, field)
      if (value instanceof Unreadable) this.problems.push({ field: field.name, ...value })
      else setKey(this.values, field.name, value)
    }
  }

  locate(field?: string): Position {
    const { table, columns } = this.#sheet
    const column = columns.find((candidate) => candidate.field.name === field)
    return table.locate(this.#record, column?.index ?? this.#strayCell)
  }

  #read(read: CellReader, cell: string, field: Field): unknown {
    try {
      return read(unguardFormula(cell))
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      const { reason, code, limit } = error
      throw new FormatError(reason, { code, limit, ...this.locate(field.name) })
    }
  }

  #fitsHeader(): boolean {
    const { table, width, unnamed, options } = this.#sheet
    const { cells } = this.#record
    const beyond = cells.length > table.names.length ? cells.findLastIndex(Boolean) + 1 : 0
    if (cells.length < width || beyond > table.names.length) {
      this.#strayCell = width
      const message = `This row has ${counted(beyond || cells.length, 'cell')}, and the header has ${width}.`
      const hint = beyond
        ? `Put a cell that holds ${JSON.stringify(table.delimiter)} in quotes.`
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
  const columns = fields.flatMap((field, index) => {
    if (!field) return []
    const isText = field.type === 'string' || field.type === 'bytes' || field.options?.includes('') === true
    return { index, field, read: cellReader({ field, index, conventions, limits: options.limits }), isText }
  })
  const isNamed = table.names.map((name, index) => name !== null || fields[index] !== undefined)
  const width = isNamed.lastIndexOf(true) + 1
  const unnamed = isNamed.flatMap((named, index) => (named ? [] : index))
  const sheet = { table, columns, width, unnamed, options }
  return {
    faults: [],
    header: { fields: new Set(columns.map(({ field }) => field.name)), line: table.header.line },
    notes: table.notes,
    *[Symbol.iterator]() {
      for (const record of table) yield new CsvRow(sheet, record)
    },
  }
}

/** Columns that take whatever a table has, as text. */
export function textColumns(text: DecodedText, options: ReadingOptions): Columns {
  const fields = new Table(text, options).names.flatMap((name) => (name ? draftField(name, string()) : []))
  return { name: 'the table', fields, fieldsByName: new Map(fields.map((field) => [field.name, field])) }
}

/** Reads CSV or TSV as rows of a resource. Text that is no table at all throws a `FormatError`. */
export function csvRows(text: DecodedText, resource: Columns, options: ReadingOptions): RowSource {
  const find = fieldFinder(resource)
  const table = new Table(text, options, (cell) => find(unguardFormula(cell)) !== undefined)
  const { fields, faults } = matchHeader(table, resource, find, options)
  const indexesOf = (...types: FieldTypeName[]) =>
    fields.flatMap((field, index) => (field && types.includes(field.type) ? index : []))
  const typed = {
    numbers: indexesOf('int', 'bigint', 'float', 'decimal'),
    dates: indexesOf('date', 'datetime'),
  }
  return { ...typedRows(table, fields, new Conventions(table, typed, options), options), faults }
}
