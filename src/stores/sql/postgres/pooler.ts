import type pg from 'pg'
import { applySettings, type Settings } from './settings.ts'

const BEGINS = /^\s*(?:begin|start\s+transaction)\b/i
const READ_COMMITTED = 'set transaction isolation level read committed'
/** Such as `create database`, or a procedure that commits. */
const NOT_IN_A_TRANSACTION = ['25001', '2D000']

/** A pooler tells its clients a process id of its own, which differs from the server's. */
export async function isBehindPooler(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid')
  return Number(rows[0]?.pid) !== (client as { processID?: number }).processID
}

/**
 * Runs statements through a pooler such as PgBouncer, where each transaction may get another server connection,
 * and other programs get that connection afterwards. So every statement runs in a transaction that sets what it
 * needs locally. The client must be in pipeline mode, in which this takes no extra round trip.
 */
export class PoolerClient {
  readonly #client: pg.Client
  readonly #setUp: string

  constructor(client: pg.Client, settings: Settings) {
    this.#client = client
    // A default comes too late for a transaction that has begun.
    const isReadOnly = /^(?:on|t|y|1)/i.test(settings.get('default_transaction_read_only') ?? '')
    this.#setUp = `${isReadOnly ? 'set transaction read only; ' : ''}${applySettings(settings, 'transaction')}`
  }

  query(query: pg.QueryConfig): Promise<pg.QueryResult> {
    if (this.#client.getTransactionStatus() !== 'I') return this.#inOpenTransaction(query)
    return BEGINS.test(query.text) ? this.#begin(query) : this.#inOwnTransaction(query)
  }

  async #inOpenTransaction(query: pg.QueryConfig): Promise<pg.QueryResult> {
    try {
      return await this.#client.query(query)
    } catch (error) {
      // The driver reports an error before it learns whether that ended the transaction, as a failed commit does.
      await this.#client.query('').catch(() => {})
      throw error
    }
  }

  async #begin(query: pg.QueryConfig): Promise<pg.QueryResult> {
    const setUp = /\bisolation\b/i.test(query.text) ? this.#setUp : `${READ_COMMITTED}; ${this.#setUp}`
    try {
      return await this.#pipeline([query, setUp], 0)
    } catch (error) {
      // The caller takes the transaction as not begun, and will not end it.
      await this.#client.query('rollback').catch(() => {})
      throw error
    }
  }

  async #inOwnTransaction(query: pg.QueryConfig): Promise<pg.QueryResult> {
    try {
      // After an error, `commit` rolls back.
      return await this.#pipeline([`begin; ${READ_COMMITTED}; ${this.#setUp}`, query, 'commit'], 1)
    } catch (error) {
      if (NOT_IN_A_TRANSACTION.includes((error as pg.DatabaseError).code ?? ''))
        return this.#client.query(query)
      throw error
    }
  }

  /** Sends the statements together and waits for all. Throws the first error, or returns the result at `index`. */
  async #pipeline(queries: (pg.QueryConfig | string)[], index: number): Promise<pg.QueryResult> {
    const results = queries.map((query) => this.#client.query(query))
    for (const outcome of await Promise.allSettled(results)) {
      if (outcome.status === 'rejected') throw outcome.reason
    }
    return results[index] as Promise<pg.QueryResult>
  }
}
