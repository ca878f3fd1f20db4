import type { Awaitable } from '../../controller/awaitable.ts'
import type { Row } from '../query.ts'

/** What the drivers bind safely. Only PostgreSQL takes a list. */
export type Parameter = null | string | number | bigint | boolean | Buffer | readonly Parameter[]

export interface Statement {
  readonly sql: string
  readonly parameters: readonly Parameter[]
}

export interface Outcome {
  /** The rows that matched. */
  readonly changes: number
  /** What a counter gave the first row inserted, in a database that has no `returning`. */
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
  close(): Promise<void>
  /** Drops the socket at once, which fails the open statement and undoes the open transaction. */
  destroy(): void
}
