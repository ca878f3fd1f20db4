import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import { type Catalog, type Column, type Index, sameNames, type Table } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { convertedSql, sameFamily } from '../conversion.ts'
import { columnList, foreignKeyClause } from '../ddl.ts'
import { foldName, isOwnConstraint } from '../names.ts'
import type { ColumnChange, Step } from '../steps.ts'
import { changedColumnSql } from './change-column.ts'
import { type Columns, columnSql, indexSql, prefixLengths, takesPrefix, typeSql } from './definitions.ts'
import { readDefinition, type TableDefinition } from './show-create.ts'
import { syntax } from './syntax.ts'
import { WIDEST_DECIMAL_TYPE } from './types.ts'

const { quote } = syntax
const COPY = `${BOOKKEEPING_PREFIX}copy_`
const UPDATE_TRIGGERS = `SELECT trigger_name AS name FROM information_schema.triggers
  WHERE event_object_schema = DATABASE() AND event_object_table = ? AND event_manipulation = 'UPDATE'`
/** Between these, the server's own conversion gives the values that `convertedSql` would. */
const CAST_BY_SERVER: readonly Column['storage'][] = ['integer', 'bigint', 'decimal', 'text']

function needsCopy({ from, to, retype }: ColumnChange): boolean {
  if (!retype || sameFamily(from, to)) return false
  const isCast = [from, to].every(({ storage }) => CAST_BY_SERVER.includes(storage))
  // An enum would turn into the positions of its options, and an unbounded decimal would keep its padding.
  return !isCast || from.options !== undefined || from.nativeType === WIDEST_DECIMAL_TYPE
}

const isCopied = (step: Step): step is Step & ColumnChange => step.kind === 'changeColumn' && needsCopy(step)

/** Copying a column is an update of every row, and MySQL cannot switch triggers off. */
export async function checkColumnChange(session: Session, table: string, change: ColumnChange) {
  const [trigger] = needsCopy(change) ? await session.query<{ name: string }>(UPDATE_TRIGGERS, [table]) : []
  return (
    trigger &&
    `converting it would run the trigger ${trigger.name} for every row. Drop the trigger, migrate, and create it again.`
  )
}

/**
 * Changes a table in one statement, which the server applies whole or not at all. A column whose values the
 * server cannot convert is first copied, and that statement puts the copy in its place.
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
  const definition = await readDefinition(session, table)
  if (steps.every((step) => 'foreignKey' in step)) {
    await alterTable(steps.flatMap(changesFor))
    return alterTable(restoredIndexNames(definition, await readDefinition(session, table)))
  }

  const catalog = await readCatalog()
  const before = (catalog.get(table) ?? catalog.get(table.toLowerCase())) as Table
  const abandoned = [...before.columns.keys()].filter((name) => name.startsWith(COPY))
  await alterTable(abandoned.map((name) => `DROP COLUMN ${quote(name)}`))

  const copied = steps.filter(isCopied)
  const changes = steps.flatMap(changesFor)
  for (const step of steps) {
    if (step.kind !== 'changeColumn') continue
    const sql = await changedColumnSql(
      session,
      table,
      step,
      definition.columns.get(foldName(step.to.name)) ?? [],
    )
    const place = copied.indexOf(step)
    if (place < 0) changes.push(`MODIFY COLUMN ${sql}`)
    else changes.push(`DROP COLUMN ${quote(step.to.name)}`, `CHANGE COLUMN ${COPY}${place} ${sql}`)
  }
  changes.push(...indexChanges(before, definition, steps))
  // The server drops a check together with its column.
  for (const [name, words] of definition.checks) {
    if (!copied.some(({ to }) => mentions(words.slice(2), to.name))) continue
    changes.push(`DROP CONSTRAINT ${quote(name)}`, `ADD ${words.join(' ')}`)
  }
  if (copied.length === 0) return alterTable(changes)

  await alterTable(
    copied.map(({ to }, place) => `ADD COLUMN ${COPY}${place} ${typeSql(to)} NULL AFTER ${quote(to.name)}`),
  )
  const copies = copied.map(
    ({ from, to }, place) => `${COPY}${place} = ${convertedSql(syntax, quote(to.name), from, to)}`,
  )
  // A column that is set to itself does not get its ON UPDATE value.
  const stamped = [...before.columns.keys()].filter((name) =>
    definition.columns.get(foldName(name))?.includes('UPDATE'),
  )
  const assignments = [...copies, ...stamped.map((name) => `${quote(name)} = ${quote(name)}`)]
  // A write between the copy and the swap would be lost.
  await session.query(`LOCK TABLES ${quote(table)} WRITE`)
  try {
    await session.query(`UPDATE ${quote(table)} SET ${assignments.join(', ')}`)
    await alterTable(changes)
  } catch (error) {
    await alterTable(copied.map((_, place) => `DROP COLUMN ${COPY}${place}`)).catch(() => {})
    throw error
  } finally {
    await session.query('UNLOCK TABLES')
  }
}

const mentions = (words: readonly string[], column: string) =>
  words.some((word) => word.startsWith('(') && foldName(word).includes(foldName(quote(column))))

/** When a foreign key is added again, the server gives the index that it once made for it a new name. */
function restoredIndexNames(before: TableDefinition, after: TableDefinition): string[] {
  const added = [...after.indexes].filter(([name]) => !before.indexes.has(name))
  return [...before.indexes].flatMap(([name, words]) => {
    const [newName] = added.find(([, other]) => other.at(-1) === words.at(-1)) ?? []
    return newName === undefined || after.indexes.has(name)
      ? []
      : `RENAME INDEX ${quote(newName)} TO ${quote(name)}`
  })
}

function changesFor(step: Step): string[] {
  switch (step.kind) {
    case 'addColumn':
      return [`ADD COLUMN ${columnSql(step.column)}`]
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
function indexChanges(before: Table, definition: TableDefinition, steps: readonly Step[]): string[] {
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
    if (needsCopy(step)) swapped.add(foldName(step.to.name))
  }
  const columnOf: Columns = (name) => columns.get(foldName(name))
  const changes = dropped.map(({ name }) => `DROP INDEX ${quote(name)}`)
  const isSwapped = (words: readonly string[]) => [...swapped].some((name) => mentions(words, name))
  for (const index of before.indexes) {
    const words = definition.indexes.get(index.name) ?? []
    const isAffected = isSwapped(words) || index.columns.some((name) => retyped.has(foldName(name)))
    if (!isAffected || dropped.some(({ name }) => name === index.name)) continue
    const sql = isOwnConstraint(index.name)
      ? indexSql(index, columnOf)
      : withPrefixes(index, words, retyped, columnOf)
    if (isSwapped(words) || sql !== words.join(' '))
      changes.push(`DROP INDEX ${quote(index.name)}`, `ADD ${sql}`)
  }
  const primary = definition.indexes.get('PRIMARY') ?? []
  if (!sameNames(key, before.key)) {
    changes.push(
      ...(primary.length > 0 ? ['DROP PRIMARY KEY'] : []),
      `ADD PRIMARY KEY ${columnList(syntax, key)}`,
    )
  } else if (isSwapped(primary)) changes.push('DROP PRIMARY KEY', `ADD ${primary.join(' ')}`)
  return [...changes, ...added.map((index) => `ADD ${indexSql(index, columnOf)}`)]
}

/** An index that others made, word for word, but with the prefix lengths that the new types of its columns need. */
function withPrefixes(
  index: Index,
  words: readonly string[],
  retyped: Set<string>,
  columnOf: Columns,
): string {
  if (words[0] === 'FULLTEXT') return words.join(' ')
  const lengths = prefixLengths(index, columnOf)
  const adjust = (part: string, quoted: string, prefix: string | undefined) => {
    const place = index.columns.findIndex((name) => quote(name) === quoted)
    const name = index.columns[place]
    if (name === undefined || !retyped.has(foldName(name))) return part
    if (!takesPrefix(columnOf(name))) return quoted
    return quoted + (prefix ?? (lengths[place] ? `(${lengths[place]})` : ''))
  }
  return words
    .map((word) => (word.startsWith('(') ? word.replace(/(`(?:[^`]|``)*`)(\(\d+\))?/g, adjust) : word))
    .join(' ')
}
