import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import { type Catalog, type Column, type Index, sameNames, type Table } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { convertedSql, sameFamily } from '../conversion.ts'
import { columnList, foreignKeyClause } from '../ddl.ts'
import { foldName, isOwnConstraint } from '../names.ts'
import type { ColumnChange, Step } from '../steps.ts'
import { columnSql, indexSql, typeSql } from './definitions.ts'
import { syntax } from './syntax.ts'

const { quote } = syntax
const COPY = `${BOOKKEEPING_PREFIX}copy_`

const isConversion = (step: Step): step is Step & ColumnChange =>
  step.kind === 'changeColumn' && step.retype && !sameFamily(step.from, step.to)

/**
 * Changes a table in one statement, which the server applies whole or not at all. A column whose values need
 * converting is first copied, and that statement puts the copy in its place.
 */
export async function alter(
  session: Session,
  table: string,
  steps: readonly Step[],
  readCatalog: () => Promise<Catalog>,
): Promise<void> {
  const alterTable = async (changes: readonly string[]) => {
    if (changes.length > 0) await session.query(`ALTER TABLE ${quote(table)} ${changes.join(', ')}`)
  }
  if (steps.every((step) => 'foreignKey' in step)) return alterTable(steps.flatMap(changesFor))

  const catalog = await readCatalog()
  const before = (catalog.get(table) ?? catalog.get(table.toLowerCase())) as Table
  const abandoned = [...before.columns.keys()].filter((name) => name.startsWith(COPY))
  await alterTable(abandoned.map((name) => `DROP COLUMN ${quote(name)}`))

  const conversions = steps.filter(isConversion)
  const swaps = conversions.flatMap(({ to }, place) => [
    `DROP COLUMN ${quote(to.name)}`,
    `CHANGE COLUMN ${COPY}${place} ${columnSql(to)}`,
  ])
  const changes = [...steps.flatMap(changesFor), ...swaps, ...indexChanges(before, steps)]
  if (conversions.length === 0) return alterTable(changes)

  await alterTable(
    conversions.map(
      ({ to }, place) => `ADD COLUMN ${COPY}${place} ${typeSql(to)} NULL AFTER ${quote(to.name)}`,
    ),
  )
  const copies = conversions.map(
    ({ from, to }, place) => `${COPY}${place} = ${convertedSql(syntax, quote(to.name), from, to)}`,
  )
  // A column that is set to itself does not get its ON UPDATE value.
  const stamped = [...before.columns.values()].filter(({ clauses }) => /^on update/i.test(clauses ?? ''))
  const assignments = [...copies, ...stamped.map(({ name }) => `${quote(name)} = ${quote(name)}`)]
  // A write between the copy and the swap would be lost.
  await session.query(`LOCK TABLES ${quote(table)} WRITE`)
  try {
    await session.query(`UPDATE ${quote(table)} SET ${assignments.join(', ')}`)
    await alterTable(changes)
  } catch (error) {
    await alterTable(conversions.map((_, place) => `DROP COLUMN ${COPY}${place}`)).catch(() => {})
    throw error
  } finally {
    await session.query('UNLOCK TABLES')
  }
}

function changesFor(step: Step): string[] {
  switch (step.kind) {
    case 'addColumn':
      return [`ADD COLUMN ${columnSql(step.column)}`]
    case 'changeColumn':
      return isConversion(step) ? [] : [`MODIFY COLUMN ${columnSql((step as ColumnChange).to)}`]
    case 'dropColumn':
      return [`DROP COLUMN ${quote(step.column.name)}`]
    case 'addForeignKey':
      return [`ADD ${foreignKeyClause(syntax, step.foreignKey)}`]
    case 'dropForeignKey':
      return [`DROP FOREIGN KEY ${quote(step.foreignKey.name)}`]
    default:
      return []
  }
}

/** The planned changes to the key and the indexes, and those that a column's new type brings with it. */
function indexChanges(before: Table, steps: readonly Step[]): string[] {
  const columns = new Map<string, Column>(
    Array.from(before.columns.values(), (column) => [foldName(column.name), column]),
  )
  const retyped = new Set<string>()
  const swapped = new Set<string>()
  const dropped: Index[] = []
  const added: Index[] = []
  let key = before.key
  for (const step of steps) {
    if (step.kind === 'addColumn') columns.set(foldName(step.column.name), step.column)
    if (step.kind === 'dropIndex') dropped.push(step.index)
    if (step.kind === 'addIndex') added.push(step.index)
    if (step.kind === 'changeKey') key = step.to
    if (step.kind !== 'changeColumn' || !step.retype) continue
    columns.set(foldName(step.to.name), step.to)
    retyped.add(foldName(step.to.name))
    if (!sameFamily(step.from, step.to)) swapped.add(foldName(step.to.name))
  }
  const covers = (names: readonly string[], changed: Set<string>) =>
    names.some((name) => changed.has(foldName(name)))
  const remade = before.indexes.filter(
    (index) =>
      covers(index.columns, index.plain || isOwnConstraint(index.name) ? retyped : swapped) &&
      !dropped.some(({ name }) => name === index.name),
  )
  const newKey = !sameNames(key, before.key) || covers(key, swapped)
  return [
    ...[...dropped, ...remade].map(({ name }) => `DROP INDEX ${quote(name)}`),
    ...(newKey && before.key.length > 0 ? ['DROP PRIMARY KEY'] : []),
    ...(newKey ? [`ADD PRIMARY KEY ${columnList(syntax, key)}`] : []),
    ...[...remade, ...added].map((index) => `ADD ${indexSql(index, (name) => columns.get(foldName(name)))}`),
  ]
}
