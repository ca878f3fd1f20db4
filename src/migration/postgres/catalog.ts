import {
  byName,
  type Catalog,
  type Column,
  type ColumnType,
  type ForeignKey,
  type Index,
  type Table,
} from '../../stores/sql/catalog.ts'
import { singleQuoted } from '../../stores/sql/quotes.ts'
import type { Session } from '../../stores/sql/session.ts'
import { readOnDelete } from '../ddl.ts'
import { columnsSetBy } from '../triggers.ts'
import { readType } from './types.ts'

const namesOf = (
  table: string,
  numbers: string,
) => `(SELECT coalesce(json_agg(a.attname ORDER BY part.place), '[]')
  FROM unnest(${numbers}) WITH ORDINALITY part (number, place)
  JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = part.number)`

const COLUMNS = `SELECT json_agg(json_build_object(
    'name', a.attname, 'type', a.atttypid::int8, 'modifier', a.atttypmod, 'nativeType', format_type(a.atttypid, a.atttypmod),
    'notNull', a.attnotnull, 'identity', a.attidentity, 'computed', a.attgenerated <> '',
    'default', (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = c.oid AND adnum = a.attnum),
    'collation', (SELECT CASE WHEN pg_collation_is_visible(oid) THEN '' ELSE collnamespace::regnamespace || '.' END || quote_ident(collname)
      FROM pg_collation WHERE oid = a.attcollation AND collname <> 'default'),
    'sequence', CASE WHEN a.attidentity <> '' THEN (
      SELECT s::text FROM cast(pg_get_serial_sequence(c.oid::regclass::text, a.attname) AS regclass) s
      WHERE has_sequence_privilege(s, 'USAGE')) END,
    'description', col_description(c.oid, a.attnum)) ORDER BY a.attnum)
  FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped`

const INDEXES = `SELECT json_agg(json_build_object(
    'name', (SELECT relname FROM pg_class WHERE oid = i.indexrelid), 'primary', i.indisprimary, 'unique', i.indisunique,
    'plain', i.indexprs IS NULL AND i.indpred IS NULL AND i.indisvalid,
    'columns', ${namesOf('c.oid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')}) ORDER BY i.indexrelid)
  FROM pg_index i WHERE i.indrelid = c.oid`

const FOREIGN_KEYS = `SELECT json_agg(json_build_object(
    'name', k.conname, 'columns', ${namesOf('k.conrelid', 'k.conkey')}, 'references', ${namesOf('k.confrelid', 'k.confkey')},
    'table', (SELECT relname FROM pg_class WHERE oid = k.confrelid), 'definition', pg_get_constraintdef(k.oid),
    'description', obj_description(k.oid, 'pg_constraint')) ORDER BY k.oid)
  FROM pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conparentid = 0 AND pg_table_is_visible(k.confrelid)`

/** The row triggers that run before or instead of a write. The bits of `tgtype` are those of pg_trigger.h. */
const TRIGGERS = `SELECT json_agg(json_build_object(
    'insert', g.tgtype & 4 <> 0, 'update', g.tgtype & 16 <> 0, 'source', p.prosrc, 'arguments', encode(g.tgargs, 'escape')))
  FROM pg_trigger g JOIN pg_proc p ON p.oid = g.tgfoid
  WHERE g.tgrelid = c.oid AND g.tgenabled IN ('O', 'A') AND g.tgtype & 1 <> 0 AND g.tgtype & 66 <> 0`

/** An event type of 2 is UPDATE, and 3 is INSERT. */
const RULES = `EXISTS (SELECT FROM pg_rewrite r WHERE r.ev_class = c.oid AND r.ev_type IN ('2', '3') AND r.is_instead
  AND r.ev_enabled IN ('O', 'A') AND pg_get_ruledef(r.oid) !~ '\\sRETURNING ')`

/** The tables and views that are visible on the search path. */
const TABLES = `SELECT c.relname::text AS name, c.relkind IN ('v', 'm') AS view, obj_description(c.oid, 'pg_class') AS description,
    CASE WHEN NOT has_table_privilege(c.oid, 'SELECT') THEN 'this account may not read it.'
      WHEN NOT c.relispopulated THEN 'it has not been refreshed.' END AS unusable,
    c.relispartition OR EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS internal,
    row_security_active(c.oid) AS "rowSecurity", ${RULES} AS rules, (${TRIGGERS}) AS triggers,
    (${COLUMNS}) AS columns, (${INDEXES}) AS indexes, (${FOREIGN_KEYS}) AS "foreignKeys"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname = ANY (current_schemas(false)) AND c.relkind IN ('r', 'p', 'f', 'v', 'm') AND pg_table_is_visible(c.oid)
  ORDER BY c.relname`

const TYPES = `SELECT t.oid::int8 AS id, t.typname::text AS name, format_type(t.oid, NULL) AS "nativeType",
    t.typbasetype::int8 AS base, t.typtypmod AS modifier, t.typnotnull AS "notNull", t.typdefault AS default,
    CASE WHEN t.typcategory = 'A' AND t.typname LIKE '\\_%' THEN t.typelem::int8 ELSE 0 END AS item,
    CASE WHEN t.typtype = 'e' THEN (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid) END AS options
  FROM pg_type t WHERE t.oid = ANY ($1::oid[])`

interface TypeRow {
  id: number
  name: string
  nativeType: string
  base: number
  item: number
  modifier: number
  notNull: boolean
  default: string | null
  options: string[] | null
}

interface ColumnRow {
  name: string
  type: number
  modifier: number
  nativeType: string
  notNull: boolean
  identity: string
  computed: boolean
  default: string | null
  collation: string | null
  sequence: string | null
  description: string | null
}

interface ForeignKeyRow extends Pick<ForeignKey, 'name' | 'columns' | 'table' | 'references'> {
  definition: string
  description: string | null
}

interface TriggerRow {
  insert: boolean
  update: boolean
  source: string
  arguments: string
}

interface TableRow {
  name: string
  view: boolean
  internal: boolean
  rowSecurity: boolean
  rules: boolean
  triggers: TriggerRow[] | null
  description: string | null
  unusable: string | null
  columns: ColumnRow[] | null
  indexes: (Index & { primary: boolean })[] | null
  foreignKeys: ForeignKeyRow[] | null
}

type Types = ReadonlyMap<number, TypeRow>

export async function readCatalog(session: Session): Promise<Catalog> {
  const rows = await session.query<TableRow>(TABLES)
  const types = await readTypes(
    session,
    rows.flatMap(({ columns }) => columns?.map(({ type }) => type) ?? []),
  )
  return byName(rows.map((row) => readTable(row, types)))
}

/** These types, and those that they are made of. */
async function readTypes(session: Session, ids: readonly number[]): Promise<Types> {
  if (ids.length === 0) return new Map()
  const rows = await session.query<TypeRow>(TYPES, [[...new Set(ids)]])
  const parts = await readTypes(
    session,
    rows.flatMap(({ base, item }) => base || item || []),
  )
  return new Map([...parts, ...rows.map((row) => [row.id, row] as const)])
}

function readTable(row: TableRow, types: Types): Table {
  const indexes = row.indexes ?? []
  const triggers = row.triggers ?? []
  const onInsert = triggers.filter(({ insert }) => insert)
  // Triggers such as tsvector_update_trigger and moddatetime take the column to set as their first argument.
  const filled = onInsert.flatMap(({ source, arguments: given }) =>
    /^\w+$/.test(source) ? (given.toLowerCase().split('\\000')[0] ?? []) : columnsSetBy(source),
  )
  const isFilled = ({ name, nativeType }: ColumnRow) =>
    filled.includes(name.toLowerCase()) || (nativeType === 'tsvector' && onInsert.length > 0)
  return {
    rowSecurity: row.rowSecurity,
    rules: row.rules,
    triggers: (['insert', 'update'] as const).filter((event) => triggers.some((trigger) => trigger[event])),
    name: row.name,
    view: row.view,
    internal: row.internal,
    description: row.description ?? undefined,
    unusable: row.unusable ?? undefined,
    columns: byName(
      (row.columns ?? []).map((column) => ({ ...readColumn(column, types), setByTrigger: isFilled(column) })),
    ),
    key: indexes.find(({ primary }) => primary)?.columns ?? [],
    indexes: indexes.flatMap(({ primary, ...index }) => (primary ? [] : index)),
    foreignKeys: (row.foreignKeys ?? []).map(readForeignKey),
  }
}

function readColumn(row: ColumnRow, types: Types): Column {
  const domain = types.get(row.type)
  const type = resolve(row.type, row.nativeType, row.modifier, types)
  const sql = row.computed ? undefined : (row.default ?? domain?.default ?? undefined)
  const isCounter = row.identity !== '' || (type.range !== undefined && /^nextval\([^()]*\)$/.test(sql ?? ''))
  return {
    ...type,
    name: row.name,
    description: row.description ?? undefined,
    collation: row.collation ?? undefined,
    nullable: !row.notNull && !domain?.notNull,
    default: sql !== undefined && /^NULL(::[^']*)?$/.test(sql) ? undefined : sql,
    generated: row.computed ? 'computed' : isCounter ? 'counter' : undefined,
    always: row.identity === 'a',
    nextValue: row.sequence ? `nextval(${singleQuoted(row.sequence)})` : sql && `(${sql})::${row.nativeType}`,
  }
}

function resolve(id: number, nativeType: string, modifier: number, types: Types): ColumnType {
  const type = types.get(id)
  if (type?.base) return resolve(type.base, nativeType, type.modifier, types)
  if (!type?.item) return readType(nativeType, type?.name ?? '', modifier, type?.options ?? undefined)
  const items = resolve(type.item, types.get(type.item)?.nativeType ?? '', modifier, types)
  const known = items.storage !== undefined && !items.items
  return known
    ? { nativeType, baseType: type.name, storage: 'json', items }
    : readType(nativeType, type.name, -1)
}

const ACTION = 'CASCADE|RESTRICT|SET NULL|SET DEFAULT'
/** What follows the referenced columns, in the order in which `pg_get_constraintdef` writes it. */
const CLAUSES = new RegExp(
  String.raw`\)( MATCH \w+)?( ON UPDATE (?:${ACTION}))?( ON DELETE (${ACTION})(?: \(.*\))?)?((?: NOT VALID| NOT ENFORCED| DEFERRABLE| INITIALLY DEFERRED)*)$`,
)

function readForeignKey({ definition, description, ...key }: ForeignKeyRow): ForeignKey {
  const [, match, onUpdate = '', onDelete, action = '', rest = ''] = CLAUSES.exec(definition) ?? []
  return {
    ...key,
    description: description ?? undefined,
    onDelete: readOnDelete(action),
    clauses: { match, onDelete, rest: onUpdate + rest },
  }
}
