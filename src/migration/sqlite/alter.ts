import { SAFE_DIGITS } from '../../formats/numbers.ts'
import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import type { Index, Table } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { convertedSql } from '../conversion.ts'
import { createIndex } from '../ddl.ts'
import { foldName, isOwnConstraint } from '../names.ts'
import type { Step } from '../steps.ts'
import { readCatalog } from './catalog.ts'
import { columnSql, defineColumn, defineTable, edit, isImplicit, tableSql } from './edit-table.ts'
import { parseTable, type TableDefinition } from './parse-table.ts'
import { syntax } from './syntax.ts'
import { readType } from './types.ts'

const { quote } = syntax
const REBUILT = `${BOOKKEEPING_PREFIX}rebuilt`

export async function create(session: Session, table: Table): Promise<void> {
  const definition = defineTable(table)
  await session.query(tableSql(table.name, definition))
  for (const index of table.indexes) await session.query(indexSql(table.name, index, definition))
}

/** Foreign keys are off during a migration, so none has to be dropped and added again unchanged. */
function isNeeded(step: Step): boolean {
  if (step.kind === 'dropForeignKey') return !step.replaced
  return step.kind !== 'addForeignKey' || step.replaces !== step.foreignKey || step.targetKeyChanges === true
}

export async function alter(session: Session, name: string, planned: readonly Step[]): Promise<void> {
  const steps = planned.filter(isNeeded)
  const objects = await session.query<{ type: string; name: string; sql: string }>(
    'SELECT type, name, sql FROM sqlite_schema WHERE tbl_name = ? COLLATE NOCASE AND sql IS NOT NULL',
    [name],
  )
  const stored = objects.find(({ type }) => type === 'table') as { name: string; sql: string }
  const definition = parseTable(stored.sql)
  for (const step of steps) edit(definition, step)
  const indexes = (kind: Step['kind']) =>
    steps.flatMap((step) => (step.kind === kind && 'index' in step ? step.index : []))
  const added = indexes('addIndex')

  if (steps.every(isDoneInPlace)) {
    for (const index of indexes('dropIndex')) await session.query(`DROP INDEX ${quote(index.name)}`)
    for (const step of steps) {
      if (step.kind !== 'addColumn') continue
      await session.query(`ALTER TABLE ${quote(name)} ADD COLUMN ${columnSql(defineColumn(step.column))}`)
    }
  } else {
    const before = (await readCatalog(session)).get(stored.name) as Table
    await rebuild(session, before, definition, steps)
    const dropped = indexes('dropIndex').map((index) => index.name)
    for (const object of objects) {
      if (object.type === 'table' || dropped.includes(object.name)) continue
      const own = before.indexes.find((index) => index.name === object.name && isOwnConstraint(index.name))
      if (own) added.push(own)
      else await session.query(object.sql)
    }
  }
  for (const index of added) await session.query(indexSql(name, index, definition))
}

function isDoneInPlace(step: Step): boolean {
  if (step.kind === 'dropIndex') return !isImplicit(step.index.name)
  if (step.kind !== 'addColumn') return step.kind === 'addIndex'
  const { default: sql, nullable, generated } = step.column
  return !generated && (sql === undefined ? nullable : !sql.startsWith('('))
}

/** ALTER TABLE can do little, so the rows move to a new table that then takes the name of the old. */
async function rebuild(session: Session, before: Table, definition: TableDefinition, steps: readonly Step[]) {
  const sources = new Map<string, { name: string; value: string }>()
  for (const { name, generated } of before.columns.values()) {
    if (generated !== 'computed') sources.set(foldName(name), { name, value: quote(name) })
  }
  for (const step of steps) {
    if (step.kind === 'dropColumn') sources.delete(foldName(step.column.name))
    if (step.kind !== 'changeColumn' || !step.retype || step.to.generated === 'computed') continue
    const { name, baseType } = step.to
    // A resized column that stores decimals as numbers holds the same values.
    if (baseType === step.from.baseType && !baseType.endsWith(' text')) continue
    sources.set(foldName(name), { name, value: convertedSql(syntax, quote(name), step.from, step.to) })
  }
  if (keepsHiddenRowid(before, definition, steps)) sources.set('rowid', { name: 'rowid', value: 'rowid' })
  const table = quote(before.name)
  const copied = [...sources.values()]
  const [names, values] = [copied.map(({ name }) => quote(name)), copied.map(({ value }) => value)]
  await session.query(tableSql(REBUILT, definition))
  // OR ABORT overrules a constraint's own ON CONFLICT REPLACE or IGNORE, which would lose rows.
  await session.query(
    copied.length > 0
      ? `INSERT OR ABORT INTO ${REBUILT} (${names}) SELECT ${values} FROM ${table}`
      : `INSERT OR ABORT INTO ${REBUILT} (rowid) SELECT NULL FROM ${table}`,
  )
  await keepCounter(session, before.name)
  await session.query(`DROP TABLE ${table}`)
  // Otherwise SQLite checks every view, and those that use this table do not work at this moment.
  await session.query('PRAGMA legacy_alter_table = ON')
  try {
    await session.query(`ALTER TABLE ${REBUILT} RENAME TO ${table}`)
  } finally {
    await session.query('PRAGMA legacy_alter_table = OFF')
  }
}

/** Full-text indexes and other programs may know rows by a rowid that is no column. */
function keepsHiddenRowid(
  before: Table,
  { columns, options }: TableDefinition,
  steps: readonly Step[],
): boolean {
  const hadCounter = [...before.columns.values()].some(({ generated }) => generated === 'counter')
  const mayGetCounter = steps.some(
    (step) => step.kind === 'changeKey' || (step.kind === 'changeColumn' && step.to.generated === 'counter'),
  )
  const isShadowed = columns.some(({ name }) => foldName(name) === 'rowid')
  return !hadCounter && !mayGetCounter && !isShadowed && !/\browid\b/i.test(options)
}

/** Copies the AUTOINCREMENT sequence, since its highest id may belong to a deleted row. */
async function keepCounter(session: Session, name: string): Promise<void> {
  const [sequences] = await session.query("SELECT 1 FROM sqlite_schema WHERE name = 'sqlite_sequence'")
  if (!sequences) return
  await session.query(
    `UPDATE sqlite_sequence SET seq = (SELECT max(seq) FROM sqlite_sequence WHERE name IN (?, ?)) WHERE name = ?`,
    [name, REBUILT, REBUILT],
  )
}

/** Queries compare and sort a short decimal as a real number, so that is what its index must hold. */
function indexSql(table: string, index: Index, { columns }: TableDefinition): string {
  const parts = index.columns.map((name) => {
    const type = readType(columns.find((column) => foldName(column.name) === foldName(name))?.type ?? '')
    const isShort =
      type.baseType === 'decimal text' && type.precision !== undefined && type.precision <= SAFE_DIGITS
    return isShort && !index.unique ? `CAST(${quote(name)} AS REAL)` : quote(name)
  })
  return createIndex(syntax, table, index, `(${parts.join(', ')})`)
}
