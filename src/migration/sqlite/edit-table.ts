import { type Column, type ForeignKey, sameNames, type Table } from '../../stores/sql/catalog.ts'
import { columnList, foreignKeyClause, ON_DELETE } from '../ddl.ts'
import { foldName } from '../names.ts'
import type { ColumnChange, ForeignKeyAddition, Step } from '../steps.ts'
import {
  type Clause,
  type ColumnDefinition,
  isBracket,
  keyword,
  nameOf,
  type TableDefinition,
  tokenize,
} from './parse-table.ts'
import { syntax } from './syntax.ts'

/** With AUTOINCREMENT the id of a deleted row is never used again. */
const COUNTER: Clause = { kind: 'PRIMARY', sql: 'PRIMARY KEY AUTOINCREMENT' }
const NOT_NULL: Clause = { kind: 'NOT', sql: 'NOT NULL' }

const defaultClause = ({ default: sql }: Column): Clause[] =>
  sql === undefined ? [] : [{ kind: 'DEFAULT', sql: `DEFAULT ${sql}` }]
const without = (clauses: readonly Clause[], ...kinds: string[]) =>
  clauses.filter(({ kind }) => !kinds.includes(kind))

export function defineColumn(column: Column): ColumnDefinition {
  const clauses = column.generated === 'counter' ? [COUNTER] : column.nullable ? [] : [NOT_NULL]
  return { name: column.name, type: column.nativeType, clauses: [...clauses, ...defaultClause(column)] }
}

export function defineTable({ name, columns, key, foreignKeys }: Table): TableDefinition {
  const table = { columns: Array.from(columns.values(), defineColumn), constraints: [], options: '' }
  addKey(table, key)
  for (const foreignKey of foreignKeys) edit(table, { kind: 'addForeignKey', table: name, foreignKey })
  return table
}

export function columnSql({ name, type, clauses }: ColumnDefinition): string {
  return [syntax.quote(name), type, ...clauses.map(({ sql }) => sql)].filter(Boolean).join(' ')
}

export function tableSql(
  name: string,
  { columns, constraints, options, comments = '' }: TableDefinition,
): string {
  const items = [...columns.map((column) => ({ ...column, sql: columnSql(column) })), ...constraints]
  const lines = items.map(
    (item, place) => `  ${item.sql}${place < items.length - 1 ? ',' : ''}${item.comments ?? ''}`,
  )
  return `CREATE TABLE ${syntax.quote(name)} (${comments}\n${lines.join('\n')}\n)${options}`
}

/** Changes a definition by one step, and leaves every other word of it as it is. */
export function edit(table: TableDefinition, step: Step): void {
  switch (step.kind) {
    case 'addColumn':
      if (step.column.generated === 'counter') removeKey(table)
      table.columns.push(defineColumn(step.column))
      break
    case 'changeColumn':
      changeColumn(table, step)
      break
    case 'dropColumn':
      table.columns = table.columns.filter((column) => column !== find(table, step.column.name))
      break
    case 'changeKey':
      if (step.to.some((name) => find(table, name).clauses.includes(COUNTER))) break
      removeKey(table)
      addKey(table, step.to)
      break
    case 'addForeignKey':
      if (step.replaces) editForeignKey(table, step.replaces, (sql) => changedForeignKey(sql, step))
      else table.constraints.push({ kind: 'FOREIGN', sql: foreignKeyClause(syntax, step.foreignKey) })
      break
    case 'dropForeignKey':
      if (!step.replaced) editForeignKey(table, step.foreignKey, () => undefined)
      break
    case 'dropIndex':
      if (isImplicit(step.index.name)) removeUnique(table, step.index.columns)
      break
  }
}

/** Whether an index stands for a UNIQUE in the table's definition. */
export const isImplicit = (index: string) => index.startsWith('sqlite_autoindex_')

function find(table: TableDefinition, name: string): ColumnDefinition {
  return table.columns.find((column) => foldName(column.name) === foldName(name)) as ColumnDefinition
}

function changeColumn(table: TableDefinition, { from, to, retype }: ColumnChange): void {
  const column = find(table, to.name)
  if (retype) column.type = to.nativeType
  if (from.nullable !== to.nullable || (from.generated && !to.generated)) {
    column.clauses = [...without(column.clauses, 'NOT', 'NULL'), ...(to.nullable ? [] : [NOT_NULL])]
  }
  if (from.default !== to.default) {
    column.clauses = [...without(column.clauses, 'DEFAULT'), ...defaultClause(to)]
  }
  if (from.generated === to.generated) return
  if (to.generated === 'counter') {
    removeKey(table)
    column.type = 'INTEGER'
    column.clauses.push(COUNTER)
  } else {
    column.clauses = column.clauses.map((clause) =>
      clause.kind === 'PRIMARY' ? { ...clause, sql: 'PRIMARY KEY' } : clause,
    )
  }
}

function addKey(table: TableDefinition, key: readonly string[]): void {
  if (key.length === 0 || table.columns.some(({ clauses }) => clauses.includes(COUNTER))) return
  table.constraints.unshift({ kind: 'PRIMARY', sql: `PRIMARY KEY ${columnList(syntax, key)}` })
}

function removeKey(table: TableDefinition): void {
  table.constraints = without(table.constraints, 'PRIMARY')
  for (const column of table.columns) column.clauses = without(column.clauses, 'PRIMARY')
}

/** Removes a UNIQUE, whether it is written with the table or with its only column. */
function removeUnique(table: TableDefinition, columns: readonly string[]): void {
  table.constraints = table.constraints.filter(
    (clause) => clause.kind !== 'UNIQUE' || !sameNames(clause.columns ?? [], columns.map(foldName)),
  )
  const column = columns.length === 1 ? find(table, columns[0] ?? '') : undefined
  if (column) column.clauses = without(column.clauses, 'UNIQUE')
}

/** Rewrites the clause of a foreign key where it stands, or removes it if `change` gives undefined. */
function editForeignKey(
  table: TableDefinition,
  key: ForeignKey,
  change: (sql: string) => string | undefined,
) {
  const inline = key.columns.length === 1 ? find(table, key.columns[0] ?? '').clauses : []
  for (const clauses of [inline, table.constraints]) {
    const place = clauses.findIndex(({ kind, sql, columns }) => {
      if (
        kind !== 'REFERENCES' &&
        !(kind === 'FOREIGN' && sameNames(columns ?? [], key.columns.map(foldName)))
      )
        return false
      const tokens = tokenize(sql)
      return foldName(nameOf(tokens[targetIndex(tokens)])) === foldName(key.table)
    })
    const clause = clauses[place]
    if (!clause) continue
    const sql = change(clause.sql)
    clauses.splice(place, 1, ...(sql === undefined ? [] : [{ ...clause, sql }]))
    return
  }
}

const targetIndex = (tokens: readonly string[]) =>
  tokens.findIndex((token) => keyword(token) === 'REFERENCES') + 1

/** Changes the target and the ON DELETE of a foreign key's clause, and keeps the rest. */
function changedForeignKey(
  sql: string,
  { foreignKey, replaces, targetKeyChanges }: ForeignKeyAddition,
): string {
  const tokens = tokenize(sql)
  const start = targetIndex(tokens)
  const end = start + (isBracket(tokens[start + 1] ?? '') ? 2 : 1)
  // A clause that names no columns would follow its target's primary key to other columns.
  const keepsTarget =
    replaces?.table === foreignKey.table &&
    sameNames(replaces.references, foreignKey.references) &&
    !targetKeyChanges
  const target = keepsTarget
    ? tokens.slice(start, end).join('')
    : ` ${syntax.quote(foreignKey.table)} ${columnList(syntax, foreignKey.references)}`
  let rest = tokens.slice(end).join('')
  if (replaces?.onDelete !== foreignKey.onDelete) {
    rest = ON_DELETE[foreignKey.onDelete] + rest.replace(/\s*\bON\s+DELETE\s+(?:(?:SET|NO)\s+)?\w+/i, '')
  }
  return tokens.slice(0, start).join('') + target + rest
}
