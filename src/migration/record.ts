import type { StorageClass } from '../model/field-types.ts'
import { BOOKKEEPING_PREFIX } from '../model/names.ts'
import type { Catalog, Column, Table } from '../stores/sql/catalog.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { sameFamily } from './conversion.ts'
import type { Structure } from './structure.ts'
import type { Rule } from './value-rules.ts'

/** The version of the bookkeeping tables and of the way that values are stored. */
const FORMAT_VERSION = 1
const RECORD_TABLE = `${BOOKKEEPING_PREFIX}structure`

/**
 * What the API file said of a table at the last migration. The database itself tells what the table is; this
 * tells which tables and columns are the file's, and what has changed in the file since.
 */
export interface RecordedTable {
  readonly name: string
  /** The `name` of the API file, since several may share a database. */
  readonly api: string
  /** This and a column's `field` stay the same when the name in the database changes. */
  readonly resource: string
  readonly columns: readonly RecordedColumn[]
}

export interface RecordedColumn {
  readonly name: string
  readonly field: string
  readonly storage: StorageClass
  readonly rule: Rule
  readonly ref?: boolean
  /** As SQL. */
  readonly default?: string
  readonly renamedFrom?: string
}

/** The record of the last migration, which is empty before the first. Refuses a newer format. */
export async function readRecord(structure: Structure, catalog: Catalog): Promise<RecordedTable[]> {
  if (!catalog.has(RECORD_TABLE) || catalog.get(RECORD_TABLE)?.unusable) return []
  const [row] = await structure.session.query(`SELECT * FROM ${RECORD_TABLE}`)
  if (!row) return []
  if (Number(row.format_version) > FORMAT_VERSION) {
    throw new DatabaseSetupError(
      `This database has format version ${row.format_version}, written by a newer Kairos; this one reads ` +
        `version ${FORMAT_VERSION}. Nothing was changed. Upgrade kairos-rest to open it.`,
    )
  }
  try {
    return JSON.parse(String(row.layout)) as RecordedTable[]
  } catch (cause) {
    throw new DatabaseSetupError(
      `The row in ${RECORD_TABLE} is damaged. Delete it, and Kairos takes the tables as it finds them.`,
      { cause },
    )
  }
}

export async function writeRecord(
  structure: Structure,
  catalog: Catalog,
  record: readonly RecordedTable[],
): Promise<void> {
  const { session, placeholder } = structure
  if (!catalog.has(RECORD_TABLE)) await structure.create(recordTable(structure))
  const [row] = await session.query(`SELECT id FROM ${RECORD_TABLE}`)
  const write = row
    ? `UPDATE ${RECORD_TABLE} SET format_version = ${FORMAT_VERSION}, layout = ${placeholder}`
    : `INSERT INTO ${RECORD_TABLE} (id, format_version, layout) VALUES (1, ${FORMAT_VERSION}, ${placeholder})`
  await session.query(write, [JSON.stringify(record)])
}

function recordTable(structure: Structure): Table {
  const column = (name: string, storage: StorageClass) =>
    [name, { name, nullable: false, ...structure.plainType(storage) }] as const
  return {
    name: RECORD_TABLE,
    view: false,
    columns: new Map([
      column('id', 'integer'),
      column('format_version', 'integer'),
      column('layout', 'text'),
    ]),
    key: ['id'],
    indexes: [],
    foreignKeys: [],
  }
}

/** Adds to a column what only the record knows, such as whether a 64-bit integer is an `int`. */
export function asRecorded(column: Column, recorded: RecordedColumn | undefined): Column {
  if (!recorded) return column
  const storage = sameFamily(column, recorded) ? recorded.storage : column.storage
  return { ...column, storage, default: column.default && (recorded.default ?? column.default) }
}
