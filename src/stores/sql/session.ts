import type { Row } from '../../query/query.ts'
import type { Connection, Parameter } from './connection.ts'

/** Raw SQL on one connection, with no time limit, for reading and changing a database's structure. */
export interface Session {
  /**
   * Runs one statement, whose placeholders are the database's own: `?`, or `$1` on PostgreSQL. An integer
   * comes as a number (as text beyond 2^53), a decimal or a time as text. Errors are the driver's.
   */
  query<Result = Row>(sql: string, parameters?: readonly Parameter[]): Promise<Result[]>
  close(): Promise<void>
}

/** Concurrent calls of `query` run one after another. */
export function sessionOn(connection: Connection & { close(): unknown }): Session {
  let last: Promise<unknown> = Promise.resolve()
  return {
    query<Result>(sql: string, parameters: readonly Parameter[] = []) {
      const run = () => connection.records(sql, parameters)
      last = last.then(run, run)
      return last as Promise<Result[]>
    },
    close: async () => void (await connection.close()),
  }
}
