import type { Column, Index, Table } from '../../stores/sql/catalog.ts'
import { columnList, columnRules, createTable } from '../ddl.ts'
import { syntax } from './syntax.ts'
import { marker, maxKeyPartLength, NON_TEXT_KEY_LENGTH } from './types.ts'

const { quote, text } = syntax

export type Columns = (name: string) => Column | undefined

/** `compressed` is MariaDB's attribute, which must follow the type at once. */
export function typeSql({ nativeType, collation }: Column, compressed?: string): string {
  return [nativeType, compressed, collation && `COLLATE ${collation}`].filter(Boolean).join(' ')
}

export function commentSql({ storage, collation, description }: Column): string | undefined {
  const isMarked = (storage === 'json' || storage === 'uuid') && collation
  const comment = [description, isMarked && marker(storage)].filter(Boolean).join(' ')
  return comment ? `COMMENT ${text(comment)}` : undefined
}

export function columnSql(column: Column): string {
  const parts = [
    quote(column.name),
    // Without NULL, a timestamp column may become NOT NULL by itself.
    typeSql(column) + (column.nullable ? ' NULL' : '') + columnRules(column),
    column.generated === 'counter' && 'AUTO_INCREMENT',
    commentSql(column),
  ]
  return parts.filter(Boolean).join(' ')
}

export const takesPrefix = ({ storage, options }: Partial<Column> = {}) =>
  !options && (storage === 'text' || storage === 'bytes' || storage === 'json')

/** For each column of an index, the length of the prefix to index. Only an index that is not unique has any. */
export function prefixLengths(index: Index, columnOf: Columns): (number | undefined)[] {
  const lengths = index.columns.map((name) => {
    const column = columnOf(name)
    return takesPrefix(column) ? (column?.maxLength ?? Number.POSITIVE_INFINITY) : NON_TEXT_KEY_LENGTH
  })
  const longest = maxKeyPartLength(lengths)
  return lengths.map((length) => (!index.unique && length > longest ? longest : undefined))
}

export function indexSql(index: Index, columnOf: Columns): string {
  const lengths = prefixLengths(index, columnOf)
  const parts = index.columns.map(
    (name, place) => quote(name) + (lengths[place] ? `(${lengths[place]})` : ''),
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
