import type { Resource } from '../../model/model.ts'
import { groupBy } from '../../stores/groups.ts'
import {
  byName,
  type Catalog,
  type Column,
  type ForeignKey,
  type Index,
  type Table,
} from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import { readOnDelete } from '../ddl.ts'
import { foldName } from '../names.ts'
import { columnsSetBy } from '../triggers.ts'
import { findZeroDates } from './inspect.ts'
import { syntax } from './syntax.ts'
import { capacityOf, readType, unescaped } from './types.ts'

const TABLES = `SELECT table_name AS \`table\`, table_type AS type, table_comment AS comment, table_collation AS \`collation\`,
    (SELECT e.engine FROM information_schema.engines e WHERE e.engine = t.engine AND e.transactions = 'NO') AS unsafeEngine
  FROM information_schema.tables t WHERE table_schema = DATABASE() AND table_type <> 'SEQUENCE' ORDER BY table_name`
const COLUMNS = `SELECT table_name AS \`table\`, column_name AS name, column_type AS nativeType, data_type AS baseType,
    is_nullable AS nullable, column_default AS \`default\`, extra AS extra, collation_name AS \`collation\`, column_comment AS comment
  FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY ordinal_position`
const INDEXES = `SELECT table_name AS \`table\`, index_name AS name, column_name AS \`column\`, non_unique AS repeats,
    sub_part AS prefix, index_type AS type
  FROM information_schema.statistics WHERE table_schema = DATABASE() ORDER BY index_name, seq_in_index`
const FOREIGN_KEY_PARTS = `SELECT table_name AS \`table\`, constraint_name AS name, column_name AS \`column\`,
    referenced_table_name AS target, referenced_column_name AS \`reference\`
  FROM information_schema.key_column_usage
  WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE() ORDER BY constraint_name, ordinal_position`
const FOREIGN_KEY_RULES = `SELECT table_name AS \`table\`, constraint_name AS name, delete_rule AS onDelete, update_rule AS onUpdate
  FROM information_schema.referential_constraints WHERE constraint_schema = DATABASE()`
/** In MariaDB a column's check has the column's name. MySQL tells no table, but starts a generated name with it. */
const CHECKS = {
  mariadb: `SELECT table_name AS \`table\`, constraint_name AS name, check_clause AS clause
    FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()`,
  mysql: `SELECT SUBSTRING_INDEX(constraint_name, '_chk_', 1) AS \`table\`, constraint_name AS name, check_clause AS clause
    FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()`,
}
const UNKNOWN_TABLE = 1109
const GENERATED_CHECK_NAME = /_chk_\d+$|^CONSTRAINT_\d+$/
/** The server lists these only to an account that may make triggers. */
const INSERT_TRIGGERS = `SELECT event_object_table AS \`table\`, action_statement AS source FROM information_schema.triggers
  WHERE event_object_schema = DATABASE() AND event_manipulation = 'INSERT' AND action_timing = 'BEFORE'`

type Texts<Name extends string> = Record<Name | 'table', string>
type TableRow = Texts<'type' | 'comment'> & Record<'unsafeEngine' | 'collation', string | null>
type ColumnRow = Texts<'name' | 'nativeType' | 'baseType' | 'nullable' | 'extra' | 'comment'> &
  Record<'default' | 'collation', string | null>
type IndexRow = Texts<'name' | 'type'> & { column: string | null; repeats: number; prefix: number | null }
type PartRow = Texts<'name' | 'column' | 'target' | 'reference'>
type RuleRow = Texts<'name' | 'onDelete' | 'onUpdate'>

interface Server {
  readonly mariadb: boolean
  /** The collation of the tables that Kairos makes. */
  readonly ownCollation: string
}

export async function readCatalog(
  session: Session,
  { mariadb, ownCollation }: Server,
  resources: readonly Resource[],
): Promise<Catalog> {
  // Joined here, since the server reads every database to join two of these views.
  const byTable = async <Row extends Texts<never>>(sql: string) => {
    const groups = groupBy(await session.query<Row>(sql), ({ table }) => table)
    const rows = new Map(groups.map((group) => [group[0].table, group]))
    return (table: string): Row[] => rows.get(table) ?? []
  }
  const tables = await session.query<TableRow>(TABLES)
  const columnsOf = await byTable<ColumnRow>(COLUMNS)
  const indexesOf = await byTable<IndexRow>(INDEXES)
  const partsOf = await byTable<PartRow>(FOREIGN_KEY_PARTS)
  const rulesOf = await byTable<RuleRow>(FOREIGN_KEY_RULES)
  const checksOf = await byTable<Texts<'name' | 'clause'>>(CHECKS[mariadb ? 'mariadb' : 'mysql']).catch(
    (error) => {
      // MySQL has had checks only since 8.0.16.
      if (error.errno !== UNKNOWN_TABLE) throw error
      return () => []
    },
  )
  const triggersOf = await byTable<Texts<'source'>>(INSERT_TRIGGERS)

  const catalog = byName(
    tables.map(({ table, type, comment, unsafeEngine }): Table => {
      const view = type === 'VIEW'
      const checkOf = (column: string) => checksOf(table).find(({ name }) => name === column)?.clause
      const filled = triggersOf(table).flatMap(({ source }) => columnsSetBy(source ?? ''))
      const columns = columnsOf(table).map((row) => ({
        ...readColumn(row, checkOf(row.name), mariadb),
        setByTrigger: filled.includes(row.name.toLowerCase()),
      }))
      const checks = checksOf(table).filter(({ name }) => GENERATED_CHECK_NAME.test(name))
      const indexes = groupBy(indexesOf(table), ({ name }) => name).map(readIndex)
      return {
        name: table,
        view,
        description: (!view && comment) || undefined,
        unusable: columns.length === 0 ? whyUnreadable(view, comment) : undefined,
        unwritable: unsafeEngine ? whyUnwritable(table, unsafeEngine) : undefined,
        triggers: triggersOf(table).length > 0 ? ['insert'] : [],
        checks: new Map(checks.map(({ name, clause }) => [name, clause])),
        columns: byName(columns),
        key: indexes.find(({ name }) => name === 'PRIMARY')?.columns ?? [],
        indexes: indexes.filter(({ name }) => name !== 'PRIMARY'),
        foreignKeys: groupBy(partsOf(table), ({ name }) => name).map((parts) =>
          readForeignKey(parts, rulesOf(table)),
        ),
      }
    }),
  )
  // Kairos never stores a zero date in a table of its own.
  for (const { table: name } of tables.filter(({ collation }) => collation !== ownCollation)) {
    const resource = resources.find(({ table }) => foldName(table) === foldName(name))
    const table = catalog.get(name) as Table
    // The account may be allowed to write a table but not to read it.
    if (resource) catalog.set(name, await findZeroDates(session, table, resource).catch(() => table))
  }
  return catalog
}

/** The server puts a table's trouble in its comment. That of a view may be only the word VIEW. */
function whyUnreadable(view: boolean, comment: string): string {
  if (view) return 'it uses a table or a column that is gone, or that this account may not read.'
  return comment || 'this account may not read it.'
}

function whyUnwritable(table: string, engine: string): string {
  return `its engine, ${engine}, cannot undo a write that fails. Run ALTER TABLE ${syntax.quote(table)} ENGINE = InnoDB.`
}

function readColumn(row: ColumnRow, check: string | undefined, mariadb: boolean): Column {
  const isJson = check === `json_valid(${syntax.quote(row.name)})`
  const value = readDefault(row, mariadb)
  const computed = /(VIRTUAL|STORED) GENERATED/.test(row.extra)
  return {
    ...readType(row.nativeType, row.baseType.toLowerCase(), row.comment, isJson),
    name: row.name,
    description: row.comment.replace(/(?:^| )kairos:\w+$/, '') || undefined,
    collation: row.collation ?? undefined,
    capacity: capacityOf(row.baseType.toLowerCase(), row.collation ?? ''),
    nullable: row.nullable === 'YES',
    default: value,
    generated: computed ? 'computed' : row.extra.includes('auto_increment') ? 'counter' : undefined,
    zeroDates:
      /^date|^timestamp/.test(row.baseType) && value?.startsWith("'0000-00-00") ? 'stored' : undefined,
  }
}

/** MariaDB gives a default as SQL. MySQL gives a constant bare, and an expression with its quotes escaped. */
function readDefault({ default: given, extra, baseType }: ColumnRow, mariadb: boolean): string | undefined {
  if (given === null || (mariadb && given === 'NULL')) return undefined
  if (mariadb || /^current_timestamp(\(\d\))?$/i.test(given) || baseType === 'bit') return given
  return extra.includes('DEFAULT_GENERATED') ? `(${unescaped(given)})` : syntax.text(given)
}

function readIndex(parts: readonly [IndexRow, ...IndexRow[]]): Index {
  const [{ name, repeats, type }] = parts
  return {
    name,
    columns: parts.flatMap(({ column }) => column ?? []),
    unique: Number(repeats) === 0,
    plain:
      !/FULLTEXT|SPATIAL/.test(type) &&
      parts.every(({ column, prefix }) => column !== null && prefix === null),
  }
}

function readForeignKey(parts: readonly [PartRow, ...PartRow[]], rules: readonly RuleRow[]): ForeignKey {
  const [{ name, target }] = parts
  const { onDelete = 'NO ACTION', onUpdate = 'NO ACTION' } = rules.find((rule) => rule.name === name) ?? {}
  return {
    name,
    columns: parts.map(({ column }) => column),
    table: target,
    references: parts.map(({ reference }) => reference),
    onDelete: readOnDelete(onDelete),
    clauses: { onDelete: ` ON DELETE ${onDelete}`, rest: ` ON UPDATE ${onUpdate}` },
  }
}
