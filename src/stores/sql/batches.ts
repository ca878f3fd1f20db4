import type { Row } from '../../query/query.ts'
import { isLeftOut } from '../../query/rows.ts'
import type { Parameter } from './connection.ts'
import type { SqlColumn, SqlTable } from './table.ts'

/** Below PostgreSQL's limit on parameters, and the smallest `max_allowed_packet` in use. */
const MAX_PARAMETERS = 30_000
const MAX_CHARACTERS = 1_000_000

/** Rows that follow each other and give the same columns, so that one statement can insert them. */
export interface Batch {
  readonly columns: readonly SqlColumn[]
  /** The place of the first row among all that are inserted. */
  readonly start: number
  readonly values: Parameter[][]
}

function givesJust(row: Row, columns: readonly SqlColumn[], table: SqlTable): boolean {
  let next = 0
  for (const column of table.columns) {
    if (!isLeftOut(row, column.field) && columns[next++] !== column) return false
  }
  return next === columns.length
}

const sizeOf = (value: Parameter) => (typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 20)

export function batchesOf(table: SqlTable, rows: readonly Row[], trusted: boolean, maxRows: number): Batch[] {
  const batches: Batch[] = []
  let size = 0
  rows.forEach((row, index) => {
    let batch = batches.at(-1)
    const columns =
      batch && givesJust(row, batch.columns, table)
        ? batch.columns
        : table.columns.filter(({ field }) => !isLeftOut(row, field))
    const values = columns.map((column) => table.encode(column, row[column.field.name], index, trusted))
    const rowSize = values.reduce((sum: number, value) => sum + sizeOf(value), 0)
    const most = columns.length === 0 ? 1 : Math.min(maxRows, MAX_PARAMETERS / columns.length)
    size += rowSize
    if (batch?.columns !== columns || batch.values.length >= most || size > MAX_CHARACTERS) {
      batch = { columns, start: index, values: [] }
      batches.push(batch)
      size = rowSize
    }
    batch.values.push(values)
  })
  return batches
}

export function halves({ columns, start, values }: Batch): [Batch, Batch] {
  const middle = values.length >> 1
  return [
    { columns, start, values: values.slice(0, middle) },
    { columns, start: start + middle, values: values.slice(middle) },
  ]
}
