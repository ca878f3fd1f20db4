import { type Awaitable, andThen } from '../../../controller/awaitable.ts'
import type { Logger } from '../../../controller/logger.ts'
import type { Field, Resource } from '../../../model/model.ts'
import { lowerQuery } from '../../../query/lower.ts'
import type { Query, Row } from '../../../query/query.ts'
import { storeClosed } from '../../refusals.ts'
import type { Run, Store, TransactionOptions } from '../../store.ts'
import { type Connection, logged } from '../connection.ts'
import { singleQuoted } from '../quotes.ts'
import { SqlReader, userStatement, type Work } from '../reader.ts'
import { SelectCompiler } from '../select.ts'
import type { SqlTable, SqlTables } from '../table.ts'
import type { SqliteConnection } from './connection.ts'
import type { SqliteFile } from './file.ts'
import type { SqliteWriter } from './writer.ts'

/** Older builds take 127 arguments in a call, and each field needs two. */
const MOST_JSON_FIELDS = 63

function jsonObject(table: SqlTable, fields: readonly Field[]): string {
  const members = fields.map((field) => `${singleQuoted(field.name)}, ${table.column(field).codec.json}`)
  return `json_object(${members.join(', ')})`
}

interface Parts {
  readonly file: SqliteFile
  /** A connection of its own, which sees nothing of an open write. */
  readonly reader: SqliteConnection
  readonly writer: SqliteWriter
  readonly logger: Logger
}

/** A store in an SQLite file. */
export class SqliteStore extends SqlReader implements Store {
  readonly #parts: Parts
  readonly #connection: Connection
  readonly #jsonObjects = new WeakMap<readonly Field[], string>()
  #closed = false

  constructor(tables: SqlTables, parts: Parts) {
    super(tables)
    this.#parts = parts
    this.#connection = logged(parts.reader, parts.logger)
  }

  selectJson(resource: Resource, query: Query, fields: readonly Field[]): Awaitable<string[]> | undefined {
    if (fields.length > MOST_JSON_FIELDS) return undefined
    const table = this.tables.of(resource)
    const selection = this.#jsonObjects.get(fields) ?? jsonObject(table, fields)
    this.#jsonObjects.set(fields, selection)
    const { sql, parameters } = new SelectCompiler(this.tables, lowerQuery(resource, query)).selecting(
      selection,
    )
    this.#parts.logger.debug({ sql }, 'query')
    return this.attempt(() => this.#parts.reader.values(sql, parameters) as Awaitable<string[]>)
  }

  sql(strings: readonly string[], values: readonly unknown[]): Awaitable<Row[]> {
    const { sql, parameters } = userStatement(this.tables.dialect, strings, values)
    return andThen(
      this.attempt((connection) => connection.records(sql, parameters)),
      (rows) => {
        // After a user's `begin`, every later read would see the database as it is now.
        const { database } = this.#parts.reader
        if (database.inTransaction) database.exec('rollback')
        return rows
      },
    )
  }

  transaction<Result>(run: Run<Result>, options?: TransactionOptions) {
    return this.#parts.writer.transaction(run, options?.untimed)
  }

  has(table: Resource): boolean {
    return this.tables.has(table)
  }

  ping(): Awaitable<void> {
    const answer = this.attempt((connection) => connection.rows('select 1 from sqlite_schema limit 1', []))
    return andThen(answer, () => undefined)
  }

  async close(): Promise<void> {
    await this.#parts.writer.close()
    this.#closed = true
    this.#parts.reader.close()
    this.#parts.file.discard()
  }

  protected use<Result>(work: Work<Result>): Awaitable<Result> {
    if (this.#closed) throw storeClosed()
    return work(this.#connection)
  }
}
