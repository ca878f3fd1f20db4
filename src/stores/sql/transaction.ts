import { type Awaitable, andThen, isPending, orElse } from '../../controller/awaitable.ts'
import type { Resource } from '../../model/model.ts'
import { lowerQuery } from '../../query/lower.ts'
import type { Condition, Query, Row } from '../../query/query.ts'
import { firstColumn } from '../reader.ts'
import { transactionEnded } from '../refusals.ts'
import type { Transaction } from '../store.ts'
import type { Connection } from './connection.ts'
import { translate } from './failures.ts'
import { Insertion } from './insertion.ts'
import { runSelect, SqlReader, userStatement, type Work } from './reader.ts'
import { SelectCompiler } from './select.ts'
import type { SqlTables } from './table.ts'
import { TableWriter } from './table-writer.ts'

/** The statements of a transaction that its store has begun, and will end. */
export class SqlTransaction extends SqlReader implements Transaction {
  /** The error with which the database itself ended the transaction. Any later statement would commit alone. */
  abortedBy: unknown
  readonly #connection: Connection
  readonly #aborts: (error: unknown) => boolean
  #pending: Promise<unknown> | undefined
  #savepoints = 0
  #ended = false
  #removedReferencedValues = false

  constructor(tables: SqlTables, connection: Connection, aborts: (error: unknown) => boolean) {
    super(tables)
    this.#connection = connection
    this.#aborts = aborts
  }

  selectForUpdate(resource: Resource, query: Query): Awaitable<Row[]> {
    const table = this.tables.of(resource)
    const compiled = new SelectCompiler(this.tables, lowerQuery(resource, query)).compile(true)
    const locked = this.attempt((connection) => andThen(runSelect(connection, compiled), firstColumn))
    // A locking read skips the rows that no policy lets this account update, though it may see or delete them.
    return table.stored.rowSecurity ? andThen(locked, () => this.select(resource, query)) : locked
  }

  insert(resource: Resource, rows: Row[]): Awaitable<Row[]> {
    return this.attempt(() => this.#insertion(resource).run(rows, true))
  }

  async bulkInsert(resource: Resource, rows: Row[]): Promise<void> {
    await this.attempt(() => this.#insertion(resource).run(rows, false))
  }

  update(resource: Resource, key: Row, changes: Row): Awaitable<Row | undefined> {
    const changed = resource.fields.filter(({ name }) => Object.hasOwn(changes, name))
    this.#removedReferencedValues ||= this.tables.isReferenced(resource, changed)
    return this.attempt(() => this.#writer(resource).update(key, changes))
  }

  delete(resource: Resource, where: Condition[]): Awaitable<number> {
    this.#removedReferencedValues ||= this.tables.isReferenced(resource)
    return this.attempt(() => this.#writer(resource).delete(where))
  }

  sql(strings: readonly string[], values: readonly unknown[]): Awaitable<Row[]> {
    const { sql, parameters } = userStatement(this.tables.dialect, strings, values)
    return this.attempt((connection) => connection.records(sql, parameters))
  }

  async savepoint<Result>(run: () => Awaitable<Result>): Promise<Result> {
    const name = `savepoint level${++this.#savepoints}`
    try {
      await this.#command(name)
      return await orElse(run, async (error) => {
        if (this.#ended || this.abortedBy) throw error
        await this.#command(`rollback to ${name}`)
        throw error
      })
    } finally {
      this.#savepoints--
      if (!this.#ended && !this.abortedBy) await this.#command(`release ${name}`)
    }
  }

  /** Translates an error of the commit. A deferred foreign key fails there, and may not say which side is at fault. */
  commitError(error: unknown): unknown {
    const reference = this.#removedReferencedValues ? 'in_use' : 'missing_ref'
    return translate(error, this.tables.dialect, { reference })
  }

  /** Refuses further use, and waits for what was asked before. */
  end(): Awaitable<unknown> {
    this.#ended = true
    return this.#pending
  }

  /** One at a time, because a write can take several statements. */
  protected use<Result>(work: Work<Result>): Awaitable<Result> {
    if (this.#ended) throw transactionEnded()
    const result = andThen(this.#pending, () => this.#watched(work))
    if (isPending(result)) {
      const settle = () => {
        if (this.#pending === pending) this.#pending = undefined
      }
      const pending = result.then(settle, settle)
      this.#pending = pending
    }
    return result
  }

  #watched<Result>(work: Work<Result>): Awaitable<Result> {
    if (this.abortedBy) throw this.abortedBy
    return orElse(
      () => work(this.#connection),
      (error) => {
        if (this.#aborts(error)) this.abortedBy = translate(error, this.tables.dialect)
        throw error
      },
    )
  }

  #command(sql: string): Awaitable<unknown> {
    return this.attempt((connection) => connection.run(sql, []))
  }

  #writer(resource: Resource): TableWriter {
    return new TableWriter(this.#connection, this.tables, this.tables.of(resource))
  }

  #insertion(resource: Resource): Insertion {
    return new Insertion(this.#connection, this.tables, this.tables.of(resource))
  }
}
