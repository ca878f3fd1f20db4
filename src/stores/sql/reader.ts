import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Select } from '../../query/tree.ts'
import { TreeReader } from '../reader.ts'
import type { Connection, Parameter } from './connection.ts'
import type { Dialect } from './dialect.ts'
import { translate } from './failures.ts'
import { type CompiledSelect, SelectCompiler } from './select.ts'
import type { SqlTables } from './table.ts'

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

export function runSelect(connection: Connection, { statement, decode }: CompiledSelect) {
  return andThen(connection.rows(statement.sql, statement.parameters), (rows) => rows.map(decode))
}

/** The reads that a store and a transaction have in common. */
export abstract class SqlReader extends TreeReader {
  protected readonly tables: SqlTables

  constructor(tables: SqlTables) {
    super()
    this.tables = tables
  }

  /** Lends `work` a connection. */
  protected abstract use<Result>(work: Work<Result>): Awaitable<Result>

  query(select: Select): Awaitable<unknown[][]> {
    const compiled = new SelectCompiler(this.tables, select).compile()
    return this.attempt((connection) => runSelect(connection, compiled))
  }

  /** `use`, with the driver's refusals as `StoreError`s. */
  protected attempt<Result>(work: Work<Result>): Awaitable<Result> {
    return orElse(() => this.use(work), this.refuse)
  }

  protected readonly refuse = (error: unknown): never => {
    throw translate(error, this.tables.dialect)
  }
}
