import type { Column, ForeignKey, Index } from '../stores/sql/catalog.ts'
import type { SqlSyntax } from './structure.ts'

// The parts of SQL that are the same in all three databases.

export const ON_DELETE = {
  restrict: '',
  cascade: ' ON DELETE CASCADE',
  setNull: ' ON DELETE SET NULL',
  setDefault: ' ON DELETE SET DEFAULT',
}

export function columnList({ quote }: SqlSyntax, columns: readonly string[]): string {
  return `(${columns.map(quote).join(', ')})`
}

/** The NOT NULL and DEFAULT clauses of a column. */
export function columnRules(column: Column): string {
  return (
    (column.nullable ? '' : ' NOT NULL') + (column.default === undefined ? '' : ` DEFAULT ${column.default}`)
  )
}

/** `restrict` is left as NO ACTION, which lets one statement delete a row and those that point to it. */
export function foreignKeyClause(syntax: SqlSyntax, key: ForeignKey): string {
  const name = key.name && `CONSTRAINT ${syntax.quote(key.name)} `
  const target = `${syntax.quote(key.table)} ${columnList(syntax, key.references)}`
  const { match = '', onDelete = ON_DELETE[key.onDelete], rest = '' } = key.clauses ?? {}
  return `${name}FOREIGN KEY ${columnList(syntax, key.columns)} REFERENCES ${target}${match}${onDelete}${rest}`
}

export function createIndex(
  syntax: SqlSyntax,
  table: string,
  index: Index,
  parts = columnList(syntax, index.columns),
): string {
  return `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${syntax.quote(index.name)} ON ${syntax.quote(table)} ${parts}`
}

export function createTable({ quote }: SqlSyntax, name: string, definitions: readonly string[]): string {
  return `CREATE TABLE ${quote(name)} (\n  ${definitions.join(',\n  ')}\n)`
}

/** Maps a referential action, as SQL writes it, to `onDelete`. */
export function readOnDelete(rule: string): ForeignKey['onDelete'] {
  if (rule === 'CASCADE') return 'cascade'
  if (rule === 'SET NULL') return 'setNull'
  return rule === 'SET DEFAULT' ? 'setDefault' : 'restrict'
}
