// Looks at stored values, where the type of a column does not tell what it holds.

import type { Resource } from '../../model/model.ts'
import { byName, type Column, integerRange, type Table } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { foldName } from '../names.ts'
import { syntax } from './syntax.ts'

const { quote } = syntax
/** From each end of a table. A view may be slow. */
const SAMPLE = { table: 100_000, view: 1000 }

const isDate = ({ storage }: Column) => storage === 'date' || storage === 'datetime'
const isFlag = ({ storage, baseType }: Column) => storage === 'bool' && baseType === 'tinyint'
const isZeroDate = (sql: string) => `(MONTH(${sql}) = 0 OR DAY(${sql}) = 0)`

/** The columns for which `test` holds in one of the first or last rows. */
async function sample(session: Session, table: Table, columns: Column[], test: (column: Column) => string) {
  const names = columns.map(({ name }) => quote(name))
  const tests = columns.map((column, place) => `MAX(${test(column)}) AS c${place}`)
  const rows = (order: string) =>
    `(SELECT ${names} FROM ${quote(table.name)}${order} LIMIT ${table.view ? SAMPLE.view : SAMPLE.table})`
  const last = table.key.map((name) => `${quote(name)} DESC`).join(', ')
  const source = last ? `(${rows('')} UNION ALL ${rows(` ORDER BY ${last}`)})` : rows('')
  const [found] = await session.query(`SELECT ${tests} FROM ${source} AS sample`)
  return columns.filter((_, place) => Number(found?.[`c${place}`]) === 1)
}

const withColumns = (table: Table, changed: Column[]): Table => ({
  ...table,
  columns: byName([...table.columns.values(), ...changed]),
})

/** Finds each `tinyint(1)` that holds more than 0 and 1, and each column with zero dates. */
export async function inspect(session: Session, table: Table): Promise<Table> {
  // Most views have a date, and reading even one row of a view can take long.
  const columns = [...table.columns.values()].filter(
    (column) => isFlag(column) || (isDate(column) && !table.view),
  )
  if (columns.length === 0) return table
  const test = (column: Column) =>
    isDate(column) ? isZeroDate(quote(column.name)) : `${quote(column.name)} NOT IN (0, 1)`
  try {
    const found = await sample(session, table, columns, test)
    const byDefault = columns.filter(
      (column) => isFlag(column) && /^'?(?:-|[2-9]|1\d)/.test(column.default ?? ''),
    )
    const corrected = [...found, ...byDefault].map((column): Column => {
      if (isDate(column)) return { ...column, zeroDates: 'stored' }
      return { ...column, storage: 'integer', range: integerRange(8, column.nativeType.includes('unsigned')) }
    })
    return withColumns(table, corrected)
  } catch (error) {
    if ((error as { fatal?: boolean }).fatal) throw error
    return { ...table, unusable: (error as Error).message }
  }
}

/**
 * Marks the date columns of a resource that may hold zero dates. Queries wrap those in an expression, which no
 * index serves, so a column with an index is marked only if it really has one.
 */
export async function findZeroDates(session: Session, table: Table, { fields }: Resource): Promise<Table> {
  const indexes = [table.key, ...table.indexes.map(({ columns }) => columns)]
  const marked: Column[] = []
  for (const column of table.columns.values()) {
    const field = fields.find((field) => foldName(field.column) === foldName(column.name))
    if (!field || !isDate(column) || column.zeroDates) continue
    const name = quote(column.name)
    const isOptional = field.nullable && !column.nullable
    let isStored = isOptional && (await sample(session, table, [column], () => isZeroDate(name))).length > 0
    if (!isStored && indexes.some(([first]) => first === column.name)) {
      const found = await session.query(`SELECT 1 FROM ${quote(table.name)} WHERE ${name} = 0 LIMIT 1`)
      isStored = found.length > 0
    }
    if (isStored) marked.push({ ...column, zeroDates: 'stored' })
    else if (!table.view && !indexes.some((index) => index.includes(column.name))) {
      marked.push({ ...column, zeroDates: 'possible' })
    }
  }
  return withColumns(table, marked)
}
