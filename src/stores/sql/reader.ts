import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Relation, Resource } from '../../model/model.ts'
import type { Condition, Query, Row } from '../query.ts'
import type { Reader } from '../store.ts'
import { Clauses } from './clauses.ts'
import type { Connection, Parameter, Statement } from './connection.ts'
import type { Dialect } from './dialect.ts'
import { translate } from './failures.ts'
import { Select } from './select.ts'
import type { SqlTable, SqlTables } from './table.ts'

export type Work<Result> = (connection: Connection) => Awaitable<Result>

/** A value of a user's own statement. Lists and maps go as JSON, which no driver can take for SQL. */
function userParameter(value: unknown): Parameter {
  if (value === null || value === undefined) return null
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value)
  if (typeof value === 'object') return writeJson(value)
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value
  if (typeof value === 'number' && Number.isFinite(value)) return value
  throw new TypeError(`A statement cannot take the value ${String(value)}.`)
}

export function userStatement(dialect: Dialect, strings: readonly string[], values: readonly unknown[]) {
  const sql = strings.reduce((text, next, position) => text + dialect.placeholder(position) + next)
  return { sql, parameters: values.map(userParameter) }
}

export function selectRows(connection: Connection, table: SqlTable, { sql, parameters }: Statement) {
  return andThen(connection.rows(sql, parameters), (rows) => rows.map((row) => table.decode(row)))
}

/** The reads that a store and a transaction have in common. */
export abstract class SqlReader implements Reader {
  protected readonly tables: SqlTables

  constructor(tables: SqlTables) {
    this.tables = tables
  }

  /** Lends `work` a connection. */
  protected abstract use<Result>(work: Work<Result>): Awaitable<Result>

  abstract sql(strings: readonly string[], values: readonly unknown[]): Awaitable<Row[]>

  select(resource: Resource, query: Query): Awaitable<Row[]> {
    const table = this.tables.of(resource)
    const statement = new Select(this.tables, table, query).rows(table.selection)
    return this.attempt((connection) => selectRows(connection, table, statement))
  }

  count(resource: Resource, where: Condition[]): Awaitable<number> {
    const table = this.tables.of(resource)
    const clauses = new Clauses(this.tables)
    const sql = `select count(*) from ${table.name}${where.length > 0 ? ` where ${clauses.all(table, where)}` : ''}`
    const counted = this.attempt((connection) => connection.rows(sql, clauses.parameters))
    return andThen(counted, (rows) => Number(rows[0]?.[0]))
  }

  selectLinked(relation: Relation, keys: unknown[], query: Query): Awaitable<{ key: unknown; row: Row }[]> {
    const { through } = relation
    if (!through) throw new TypeError(`The relation "${relation.name}" has no join table.`)
    const table = this.tables.of(relation.target)
    const { decode } = this.tables.of(through.table).column(through.from).codec
    const { sql, parameters } = new Select(this.tables, table, query).linkedRows(relation, through, keys)
    return andThen(
      this.attempt((connection) => connection.rows(sql, parameters)),
      (rows) => rows.map((row) => ({ key: decode(row.at(-1)), row: table.decode(row) })),
    )
  }

  /** `use`, with the driver's refusals as `StoreError`s. */
  protected attempt<Result>(work: Work<Result>): Awaitable<Result> {
    return orElse(() => this.use(work), this.refuse)
  }

  protected readonly refuse = (error: unknown): never => {
    throw translate(error, this.tables.dialect)
  }
}
