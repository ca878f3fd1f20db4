import type { StorageClass } from '../../model/field-types.ts'
import { byName, type Column, type Table } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { syntax } from './syntax.ts'

/** A view may be slow, or have no end. */
const SAMPLE = { table: 100_000, view: 1000 }

/** What a column is by the classes of value in it, where its type leaves that open. */
const BY_VALUES: Partial<Record<string, StorageClass>> = {
  integer: 'integer',
  big: 'bigint',
  'big,integer': 'bigint',
  real: 'float',
  'integer,real': 'float',
  blob: 'bytes',
}

export async function inspect(session: Session, table: Table): Promise<Table> {
  return { ...(await withTypesOfValues(session, table)), warning: await findBrokenWrites(session, table) }
}

/** SQLite accepts a foreign key or a trigger that cannot work, and reports it only when it compiles a write. */
async function findBrokenWrites(session: Session, { name, view }: Table): Promise<string | undefined> {
  const table = syntax.quote(name)
  try {
    for (const write of view ? [] : [`INSERT INTO ${table} DEFAULT VALUES`, `DELETE FROM ${table}`]) {
      await session.query(`EXPLAIN ${write}`)
    }
    return undefined
  } catch (error) {
    return `will refuse some writes, until its foreign keys, triggers or checks are corrected. SQLite says: ${(error as Error).message}`
  }
}

/** An INTEGER may exceed 2^53, a DATETIME may hold seconds, a BOOLEAN may hold 2, and a column may have no type. */
async function withTypesOfValues(session: Session, table: Table): Promise<Table> {
  const { quote } = syntax
  const open = [...table.columns.values()].filter(
    ({ storage, flexible }) =>
      storage === 'integer' || storage === 'bool' || (flexible && storage !== 'decimal'),
  )
  if (open.length === 0) return table
  const names = open.map(({ name }) => quote(name))
  const classes = names.map(
    (name, place) => `group_concat(DISTINCT CASE
      ${open[place]?.storage === 'bool' ? `WHEN ${name} IN (0, 1) THEN NULL` : ''}
      WHEN typeof(${name}) = 'integer' AND ${name} NOT BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER} THEN 'big'
      WHEN ${name} IS NOT NULL THEN typeof(${name}) END) AS c${place}`,
  )
  // A counter is highest in the newest rows.
  const counter = open.find(({ generated }) => generated === 'counter')
  const rows = `SELECT ${names} FROM ${quote(table.name)} ${counter ? `ORDER BY ${quote(counter.name)} DESC` : ''}`
  try {
    const [found = {}] = await session.query(
      `SELECT ${classes} FROM (${rows} LIMIT ${table.view ? SAMPLE.view : SAMPLE.table})`,
    )
    const classesAt = (place: number) => String(found[`c${place}`] ?? '').split(',')
    const corrected = open.map((column, place) => correct(column, classesAt(place).sort()))
    return { ...table, columns: byName([...table.columns.values(), ...corrected]) }
  } catch (error) {
    return { ...table, unusable: (error as Error).message }
  }
}

function correct(column: Column, classes: readonly string[]): Column {
  if (column.storage === 'integer') return classes.includes('big') ? { ...column, storage: 'bigint' } : column
  if (column.storage === 'bool')
    return classes.join() === 'integer' ? { ...column, storage: 'integer' } : column
  return { ...column, storage: BY_VALUES[classes.join()] ?? column.storage }
}
