import { setTimeout as sleep } from 'node:timers/promises'
import type Sqlite from 'better-sqlite3'
import type { Awaitable } from '../../../controller/awaitable.ts'
import type { Row } from '../../../query/query.ts'
import { BoundedCache } from '../bounded-cache.ts'
import type { Connection, Parameter } from '../connection.ts'
import { plainValue } from './decoders.ts'

type Prepared = Sqlite.Statement<[readonly unknown[]]>

const isBusy = (error: unknown) => String((error as { code?: string }).code).startsWith('SQLITE_BUSY')

/** The driver binds no boolean, and binds every number as a real, which a text column stores as `1.0`. */
function bindable(value: Parameter): Parameter {
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value
}

/** Runs statements synchronously, unless another connection holds a lock. */
export class SqliteConnection implements Connection {
  readonly database: Sqlite.Database
  /** How long to wait for a lock. */
  busyTimeoutSeconds = 60
  readonly #statements = new BoundedCache<Prepared>()

  constructor(database: Sqlite.Database) {
    this.database = database.defaultSafeIntegers()
  }

  get cachedStatements(): number {
    return this.#statements.size
  }

  rows(sql: string, parameters: readonly Parameter[]) {
    return this.#retryWhileBusy(() => this.#prepared(sql, 'raw').all(parameters) as unknown[][])
  }

  /** The first value of each row. */
  values(sql: string, parameters: readonly Parameter[]) {
    return this.#retryWhileBusy(() => this.#prepared(sql, 'pluck').all(parameters))
  }

  run(sql: string, parameters: readonly Parameter[]) {
    return this.#retryWhileBusy(() => {
      // A pragma takes effect while it is prepared.
      const statement = sql.startsWith('pragma') ? this.database.prepare(sql) : this.#prepared(sql)
      const { changes, lastInsertRowid } = statement.run(parameters)
      return { changes, firstId: BigInt(lastInsertRowid) - BigInt(changes - 1) }
    })
  }

  records(sql: string, parameters: readonly Parameter[]) {
    return this.#retryWhileBusy((): Row[] => {
      const statement: Prepared = this.database.prepare(sql)
      if (!statement.reader) {
        statement.run(parameters.map(bindable))
        return []
      }
      const rows = statement.raw().all(parameters.map(bindable)) as unknown[][]
      const columns = statement.columns()
      return rows.map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, plainValue(row[at])])))
    })
  }

  close(): void {
    this.database.close()
  }

  #prepared(sql: string, mode?: 'raw' | 'pluck'): Prepared {
    return this.#statements.get(sql, () => {
      const statement: Prepared = this.database.prepare(sql)
      return mode ? statement[mode]() : statement
    })
  }

  /** SQLite's own busy timeout sleeps in the thread, which would stall every other request. */
  #retryWhileBusy<Result>(attempt: () => Result): Awaitable<Result> {
    try {
      return attempt()
    } catch (error) {
      if (!isBusy(error)) throw error
      return this.#retry(attempt)
    }
  }

  async #retry<Result>(attempt: () => Result): Promise<Result> {
    const deadline = performance.now() + this.busyTimeoutSeconds * 1000
    for (;;) {
      // The jitter keeps the retries from falling into step with the other process.
      await sleep(1 + Math.random() * 3)
      try {
        return attempt()
      } catch (error) {
        if (!isBusy(error) || performance.now() > deadline) throw error
      }
    }
  }
}
