import type { Awaitable } from '../controller/awaitable.ts'
import type { Field, Relation, Resource } from '../model/model.ts'
import type { Condition, Query, Row } from '../query/query.ts'
import type { Select } from '../query/tree.ts'

/** A store that has its answer at hand returns it without a promise, and then also throws synchronously. */
export interface Reader {
  /** One list for each result, with a value for each column. */
  query(select: Select): Awaitable<unknown[][]>
  select(resource: Resource, query: Query): Awaitable<Row[]>
  count(resource: Resource, where: Condition[]): Awaitable<number>
  /** In one query: the target rows of a `links` relation, once for each of the rows `keys` that links them. */
  selectLinked(relation: Relation, keys: unknown[], query: Query): Awaitable<{ key: unknown; row: Row }[]>
  /** Runs a user's own statement. The values are bound, never spliced into the text. */
  sql(strings: readonly string[], values: readonly unknown[]): Awaitable<Row[]>
}

/** Writes that are stored together or not at all. Once it has ended, every method throws. */
export interface Transaction extends Reader {
  /** Like `select`, and no other transaction can change these rows until this one ends. */
  selectForUpdate(resource: Resource, query: Query): Awaitable<Row[]>
  /** Gives the rows as stored, in order. Only a field that the database generates may be left out. */
  insert(resource: Resource, rows: Row[]): Awaitable<Row[]>
  /** Like `insert`, and faster: it reads nothing back, and trusts that the rows have been validated. */
  bulkInsert(resource: Resource, rows: Row[]): Awaitable<void>
  /** Gives the row as stored, or undefined where there is none. `changes` may be empty. */
  update(resource: Resource, key: Row, changes: Row): Awaitable<Row | undefined>
  /** Follows each `onDelete`, and gives the number of rows of `resource` that went. */
  delete(resource: Resource, where: Condition[]): Awaitable<number>
  /**
   * Where `run` throws, only its own writes are undone, and the transaction can go on, which after any other
   * failed write it may not. Savepoints can nest, but not run side by side.
   */
  savepoint<Result>(run: () => Awaitable<Result>): Promise<Result>
}

/** The work of one transaction. */
export type Run<Result> = (transaction: Transaction) => Awaitable<Result>

export interface TransactionOptions {
  /** `run` has no effect outside the transaction, so it may run again after a deadlock. */
  repeatable?: boolean
  /** Lifts the limit of `requestSeconds` on the whole transaction, as an import needs. */
  untimed?: boolean
}

/** Where the rows of a model live. Its own reads see only what is committed, and `sql` cannot write. */
export interface Store extends Reader {
  /** Resolves once the commit is durable. Where `run` throws, nothing is stored. */
  transaction<Result>(run: Run<Result>, options?: TransactionOptions): Promise<Result>
  /**
   * `select`, with each row as the JSON text of `fields`, where the database can write that faster and it
   * reads back as the same values. Undefined where it cannot.
   */
  selectJson?(resource: Resource, query: Query, fields: readonly Field[]): Awaitable<string[]> | undefined
  /** False only for a bookkeeping table that a database under `migrate: false` lacks. */
  has(table: Resource): boolean
  /** Throws where the database does not answer. */
  ping(): Awaitable<void>
  /** Waits for open transactions. */
  close(): Promise<void>
}
