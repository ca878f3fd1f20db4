import type { Awaitable } from '../../controller/awaitable.ts'
import { type Logger, silentLogger } from '../../controller/logger.ts'
import type { Row } from '../../query/query.ts'

type Scalar = null | string | number | bigint | boolean | Buffer

/** What the drivers bind safely. Only PostgreSQL takes a list, and only MySQL a literal. */
export type Parameter = Scalar | readonly Parameter[] | { toSqlString(): string }

export interface Statement {
  readonly sql: string
  readonly parameters: readonly Parameter[]
}

export interface Outcome {
  /** The rows that matched. */
  readonly changes: number
  /** The auto-increment value of the first inserted row, in a database that has no `returning`. */
  readonly firstId?: number | bigint | string
}

/** One connection, which runs one statement at a time and throws its driver's errors. */
export interface Connection {
  /** Rows as lists of values that the driver has not interpreted. */
  rows(sql: string, parameters: readonly Parameter[]): Awaitable<unknown[][]>
  /** Rows by column name, with values fit for JSON, for statements whose columns no model describes. */
  records(sql: string, parameters: readonly Parameter[]): Awaitable<Row[]>
  run(sql: string, parameters: readonly Parameter[]): Awaitable<Outcome>
}

export interface ServerConnection extends Connection {
  /** False once the socket has failed or closed. */
  readonly alive: boolean
  /** Whether an error says that the server or the session is read-only, as a demoted primary is. */
  isReadOnlyError(error: unknown): boolean
  close(): Promise<void>
  /** Drops the socket at once, which fails the running statement and rolls back the open transaction. */
  destroy(): void
}

/** Logs the text of each statement, and never its values. */
export function logged(connection: Connection, logger: Logger): Connection {
  if (logger === silentLogger) return connection
  const log = (sql: string) => {
    logger.debug({ sql }, 'query')
    return sql
  }
  return {
    rows: (sql, parameters) => connection.rows(log(sql), parameters),
    records: (sql, parameters) => connection.records(log(sql), parameters),
    run: (sql, parameters) => connection.run(log(sql), parameters),
  }
}
