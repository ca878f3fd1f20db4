import type { Column, Index, Table } from '../../stores/sql/catalog.ts'
import { columnList, columnRules, createTable } from '../ddl.ts'
import { syntax } from './syntax.ts'
import { marker, maxKeyPartLength, NON_TEXT_KEY_LENGTH } from './types.ts'

const { quote, text } = syntax

export type Columns = (name: string) => Column | undefined

export function typeSql({ nativeType, collation }: Column): string {
  return collation ? `${nativeType} COLLATE ${collation}` : nativeType
}

export function columnSql(column: Column): string {
  const { storage, clauses, generated } = column
  const marked = (storage === 'json' || storage === 'uuid') && column.collation && !clauses
  const parts = [
    quote(column.name),
    // Without NULL, a timestamp column may become NOT NULL by itself.
    typeSql(column) + (column.nullable ? ' NULL' : '') + columnRules(column),
    generated === 'counter' && 'AUTO_INCREMENT',
    marked ? `COMMENT ${text(marker(storage))}` : clauses,
  ]
  return parts.filter(Boolean).join(' ')
}

/** An index that need not be unique holds only the start of text that is too long for it. */
export function indexSql(index: Index, columnOf: Columns): string {
  const lengths = index.columns.map((name) => {
    const { storage, maxLength, options } = columnOf(name) ?? {}
    const isText = !options && (storage === 'text' || storage === 'bytes' || storage === 'json')
    return isText ? (maxLength ?? Number.POSITIVE_INFINITY) : NON_TEXT_KEY_LENGTH
  })
  const share = maxKeyPartLength(lengths)
  const parts = index.columns.map((name, place) =>
    !index.unique && (lengths[place] ?? 0) > share ? `${quote(name)}(${share})` : quote(name),
  )
  return `${index.unique ? 'UNIQUE ' : ''}INDEX ${quote(index.name)} (${parts.join(', ')})`
}

export function tableSql({ name, columns, key, indexes }: Table, collation: string): string {
  const definitions = [
    ...Array.from(columns.values(), columnSql),
    ...(key.length > 0 ? [`PRIMARY KEY ${columnList(syntax, key)}`] : []),
    ...indexes.map((index) => indexSql(index, (column) => columns.get(column))),
  ]
  return `${createTable(syntax, name, definitions)} ENGINE = InnoDB, ROW_FORMAT = DYNAMIC, COLLATE = ${collation}`
}
