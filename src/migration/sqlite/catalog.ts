import { groupBy } from '../../stores/groups.ts'
import {
  byName,
  type Catalog,
  type Column,
  type ForeignKey,
  type Index,
  type Table,
} from '../../stores/sql/catalog.ts'
import { singleQuoted } from '../../stores/sql/quotes.ts'
import type { Session } from '../../stores/sql/session.ts'
import { readOnDelete } from '../ddl.ts'
import { foldName, isOwnConstraint } from '../names.ts'
import { isBracket, itemsOf, keyword, nameOf, tokenize } from './parse-table.ts'
import { readType } from './types.ts'

interface TableRow {
  name: string
  type: string
  sql: string | null
}

interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
  hidden: number
}

interface IndexRow {
  name: string
  unique: number
  origin: string
  partial: number
  column: string | null
  sql: string | null
}

interface ForeignKeyRow {
  id: number
  table: string
  from: string
  to: string | null
  on_delete: string
}

const TABLES = `SELECT name, type, (SELECT sql FROM sqlite_schema s WHERE s.name = t.name AND s.type = 'table') AS sql
  FROM pragma_table_list t
  WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' ORDER BY name`
const COLUMNS = 'SELECT * FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid'
const INDEXES = `SELECT i.name, i."unique", i.origin, i.partial, part.name AS "column",
    CASE WHEN part.name IS NULL THEN (SELECT sql FROM sqlite_schema s WHERE s.name = i.name) END AS sql
  FROM pragma_index_list(?) i, pragma_index_info(i.name) part ORDER BY i.seq DESC, part.seqno`
const FOREIGN_KEYS = 'SELECT * FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq'

const TRIGGERS = "SELECT sql FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE"

/** Such a constraint deletes the stored row, or skips the new one, and reports no error. */
const DROPS_ROWS = /\bON\s+CONFLICT\s+(?:REPLACE|IGNORE)\b/i

export async function readCatalog(session: Session): Promise<Catalog> {
  const tables: Table[] = []
  for (const { name, type, sql } of await session.query<TableRow>(TABLES)) {
    const onConflict = DROPS_ROWS.test(sql ?? '') ? ' or abort' : undefined
    const empty = {
      name,
      view: type !== 'table',
      onConflict,
      columns: new Map(),
      key: [],
      indexes: [],
      foreignKeys: [],
    }
    // A view of a table that is gone, or a virtual table whose module is not here.
    const unusable = (error: Error & { code?: string }) => {
      if (error.code !== 'SQLITE_ERROR') throw error
      return { ...empty, unusable: error.message }
    }
    tables.push(await readTable(session, empty).catch(unusable))
  }
  const folded = new Map(tables.map((table) => [foldName(table.name), table]))
  return byName(
    tables.map((table) => ({ ...table, foreignKeys: table.foreignKeys.map((key) => resolve(key, folded)) })),
  )
}

async function readTable(session: Session, empty: Table): Promise<Table> {
  const columns = await session.query<ColumnRow>(COLUMNS, [empty.name])
  const indexes = await session.query<IndexRow>(INDEXES, [empty.name])
  const foreignKeys = await session.query<ForeignKeyRow>(FOREIGN_KEYS, [empty.name])
  const key = columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk)
  // Only a key that is the rowid has no index of its own.
  const counter = key.length === 1 && indexes.every(({ origin }) => origin !== 'pk') ? key[0] : undefined
  const triggers = await session.query<{ sql: string }>(TRIGGERS, [empty.name])
  return {
    ...empty,
    triggers: triggers.flatMap(({ sql }) => interceptedBy(sql)),
    columns: byName(columns.map((row) => readColumn(row, row === counter))),
    key: key.map(({ name }) => name),
    indexes: groupBy(
      indexes.filter(({ origin }) => origin !== 'pk'),
      ({ name }) => name,
    ).map(readIndex),
    foreignKeys: groupBy(foreignKeys, ({ id }) => id).map((parts) => ({
      name: '',
      columns: parts.map(({ from }) => from),
      table: parts[0].table,
      references: parts.flatMap(({ to }) => to ?? []),
      onDelete: readOnDelete(parts[0].on_delete),
    })),
  }
}

/** The kind of write that a trigger runs before, or instead of. */
function interceptedBy(sql: string): ('insert' | 'update')[] {
  const words = tokenize(sql).map((token) => keyword(token))
  const at = words.findIndex((word) => ['INSERT', 'UPDATE', 'DELETE'].includes(word))
  if (words[at - 1] === 'AFTER' || words[at] === 'DELETE') return []
  return [words[at] === 'INSERT' ? 'insert' : 'update']
}

function readColumn(row: ColumnRow, isCounter: boolean): Column {
  return {
    ...readType(row.type),
    name: row.name,
    nullable: !row.notnull && !isCounter,
    default: readDefault(row.dflt_value),
    generated: isCounter ? 'counter' : row.hidden > 1 ? 'computed' : undefined,
  }
}

function readDefault(sql: string | null): string | undefined {
  if (sql === null || /^null$/i.test(sql)) return undefined
  // SQLite takes a name in this place for text.
  const isName = /^(?:"(?:[^"]|"")*"|(?!true$|false$|current_(?:date|time|timestamp)$)[a-z_]\w*)$/i.test(sql)
  return isName ? singleQuoted(nameOf(sql)) : sql
}

function readIndex(parts: readonly [IndexRow, ...IndexRow[]]): Index {
  const [{ name, unique, partial }] = parts
  const columns = parts.flatMap(({ column, sql }, place) => {
    if (column !== null || !isOwnConstraint(name)) return column ?? []
    // Kairos's only expression is CAST("column" AS REAL).
    const [, cast = ''] = itemsOf(tokenize(sql ?? '').find(isBracket) ?? '()')[place] ?? []
    return nameOf(itemsOf(cast)[0]?.[0])
  })
  return {
    name,
    columns,
    unique: unique === 1,
    plain: !partial && parts.every(({ column }) => column !== null),
  }
}

/** A foreign key may write its target in another case, and may leave out the target's key. */
function resolve(key: ForeignKey, tables: ReadonlyMap<string, Table>): ForeignKey {
  const target = tables.get(foldName(key.table))
  if (!target) return key
  const actualName = (name: string) =>
    [...target.columns.keys()].find((other) => foldName(other) === foldName(name)) ?? name
  return {
    ...key,
    table: target.name,
    references: key.references.length > 0 ? key.references.map(actualName) : target.key,
  }
}
