import { setTimeout as sleep } from 'node:timers/promises'
import type Sqlite from 'better-sqlite3'
import type { Awaitable } from '../../../controller/awaitable.ts'
import type { Row } from '../../query.ts'
import type { Connection, Parameter } from '../connection.ts'
import { plainValue } from './decoders.ts'

type Prepared = Sqlite.Statement<[readonly unknown[]]>

const CACHED_STATEMENTS = 256
const LONGEST_CACHED = 20_000

const isLocked = (error: unknown) => String((error as { code?: string }).code).startsWith('SQLITE_BUSY')

/** The driver binds no boolean, and binds every number as a real, which a text column stores as `1.0`. */
function bindable(value: Parameter): Parameter {
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value
}

/** Answers at once, unless another connection holds a lock. */
export class SqliteConnection implements Connection {
  readonly database: Sqlite.Database
  /** How long to wait for a lock. */
  patienceSeconds = 60
  readonly #statements = new Map<string, Prepared>()

  constructor(database: Sqlite.Database) {
    this.database = database.defaultSafeIntegers()
  }

  get cachedStatements(): number {
    return this.#statements.size
  }

  rows(sql: string, parameters: readonly Parameter[]) {
    return this.#whenFree(() => this.#prepared(sql, 'raw').all(parameters) as unknown[][])
  }

  /** The first value of each row. */
  values(sql: string, parameters: readonly Parameter[]) {
    return this.#whenFree(() => this.#prepared(sql, 'pluck').all(parameters))
  }

  run(sql: string, parameters: readonly Parameter[]) {
    return this.#whenFree(() => {
      // A pragma takes effect while it is prepared.
      const statement = sql.startsWith('pragma') ? this.database.prepare(sql) : this.#prepared(sql)
      const { changes, lastInsertRowid } = statement.run(parameters)
      return { changes, firstId: lastInsertRowid }
    })
  }

  records(sql: string, parameters: readonly Parameter[]) {
    return this.#whenFree((): Row[] => {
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
    let statement = this.#statements.get(sql)
    if (statement) return statement
    statement = this.database.prepare(sql) as Prepared
    if (mode) statement[mode]()
    if (sql.length > LONGEST_CACHED) return statement
    // The oldest goes, used or not: preparing a busy one again costs less than keeping track on every use.
    if (this.#statements.size >= CACHED_STATEMENTS) {
      this.#statements.delete(this.#statements.keys().next().value as string)
    }
    this.#statements.set(sql, statement)
    return statement
  }

  /** SQLite's own busy timeout sleeps in the thread, which would stall every other request. */
  #whenFree<Result>(attempt: () => Result): Awaitable<Result> {
    try {
      return attempt()
    } catch (error) {
      if (!isLocked(error)) throw error
      return this.#retry(attempt)
    }
  }

  async #retry<Result>(attempt: () => Result): Promise<Result> {
    const deadline = performance.now() + this.patienceSeconds * 1000
    for (;;) {
      // Uneven, so as not to fall into step with the other process.
      await sleep(1 + Math.random() * 3)
      try {
        return attempt()
      } catch (error) {
        if (!isLocked(error) || performance.now() > deadline) throw error
      }
    }
  }
}
