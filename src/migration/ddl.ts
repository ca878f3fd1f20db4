import type { Column, ForeignKey, Index } from '../stores/sql/catalog.ts'
import type { Spelling } from './structure.ts'

// The parts of SQL that all three databases spell alike.

const ON_DELETE = {
  restrict: '',
  cascade: ' ON DELETE CASCADE',
  setNull: ' ON DELETE SET NULL',
  setDefault: ' ON DELETE SET DEFAULT',
}

export function columnList({ quote }: Spelling, columns: readonly string[]): string {
  return `(${columns.map(quote).join(', ')})`
}

/** What follows the type of a column. */
export function columnRules(column: Column): string {
  return (
    (column.nullable ? '' : ' NOT NULL') + (column.default === undefined ? '' : ` DEFAULT ${column.default}`)
  )
}

/** `restrict` is left as NO ACTION, which lets one statement delete a row and those that point to it. */
export function foreignKeyClause(spelling: Spelling, key: ForeignKey): string {
  const name = key.name && `CONSTRAINT ${spelling.quote(key.name)} `
  const target = `${spelling.quote(key.table)} ${columnList(spelling, key.references)}`
  return `${name}FOREIGN KEY ${columnList(spelling, key.columns)} REFERENCES ${target}${ON_DELETE[key.onDelete]}${key.clauses ?? ''}`
}

export function createIndex(
  spelling: Spelling,
  table: string,
  index: Index,
  parts = columnList(spelling, index.columns),
): string {
  return `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${spelling.quote(index.name)} ON ${spelling.quote(table)} ${parts}`
}

export function createTable({ quote }: Spelling, name: string, definitions: readonly string[]): string {
  return `CREATE TABLE ${quote(name)} (\n  ${definitions.join(',\n  ')}\n)`
}

/** The `onDelete` for the words that a catalog gives. */
export function readOnDelete(rule: string): ForeignKey['onDelete'] {
  if (rule === 'CASCADE') return 'cascade'
  if (rule === 'SET NULL') return 'setNull'
  return rule === 'SET DEFAULT' ? 'setDefault' : 'restrict'
}
