import { setTimeout as sleep } from 'node:timers/promises'
import type { Limits } from '../../model/limits.ts'
import type { Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'
import { refusal } from '../refusals.ts'
import { Semaphore } from '../semaphore.ts'
import type { Run, Store, TransactionOptions } from '../store.ts'
import { StoreError } from '../store-error.ts'
import { withinTime } from '../timers.ts'
import { isDeadlock } from './failures.ts'
import { type Lease, Pool, type PoolOptions } from './pool.ts'
import { SqlReader, userStatement, type Work } from './reader.ts'
import type { SqlTables } from './table.ts'
import { SqlTransaction } from './transaction.ts'

const ATTEMPTS = 5
const PING_SECONDS = 5
/** Connections that writes leave free, so that reads go on while writes wait for a lock. */
const RESERVED_FOR_READS = 2

/** A store in PostgreSQL or MySQL. */
export class ServerStore extends SqlReader implements Store {
  readonly #pool: Pool
  readonly #writes: Semaphore
  readonly #seconds: number

  constructor(tables: SqlTables, pool: PoolOptions, { queuedWrites, requestSeconds }: Limits) {
    super(tables)
    this.#pool = new Pool(pool)
    this.#seconds = requestSeconds
    const permits = Math.max(1, pool.size - RESERVED_FOR_READS)
    this.#writes = new Semaphore({ permits, maxWaiting: queuedWrites, waitSeconds: requestSeconds })
  }

  async sql(strings: readonly string[], values: readonly unknown[]): Promise<Row[]> {
    const { sql, parameters } = userStatement(this.tables.dialect, strings, values)
    const lease = await this.#begin('start transaction read only')
    try {
      return await lease.connection.records(sql, parameters)
    } catch (error) {
      return this.refuse(error)
    } finally {
      // This transaction is read-only by choice, so a refused write says nothing about the server.
      lease.foundReadOnly = false
      await this.#rollBack(lease)
    }
  }

  async transaction<Result>(
    run: Run<Result>,
    { repeatable, untimed }: TransactionOptions = {},
  ): Promise<Result> {
    await this.#writes.acquire()
    try {
      for (let attempt = 1; ; attempt++) {
        const lease = await this.#begin('start transaction')
        const isReused = lease.mayBeStale
        try {
          return await this.#runOnce(lease, run, untimed ? undefined : this.#seconds)
        } catch (error) {
          // A connection from before a failover is read-only, and a new one may not be.
          const mayHaveFailedOver = attempt === 1 && isReused && lease.foundReadOnly
          const mayPass = mayHaveFailedOver || isDeadlock(error, this.tables.dialect)
          if (!repeatable || attempt === ATTEMPTS || !mayPass) throw error
          await sleep(Math.random() * 10 * attempt)
        }
      }
    } finally {
      this.#writes.release()
    }
  }

  has(table: Resource): boolean {
    return this.tables.has(table)
  }

  async ping(): Promise<void> {
    try {
      const answer = this.use((connection) => connection.rows('select 1', []))
      await withinTime(answer, Math.min(PING_SECONDS, this.#seconds))
    } catch (cause) {
      throw refusal('unavailable', { cause })
    }
  }

  async close(): Promise<void> {
    await this.#writes.close()
    await this.#pool.close()
  }

  protected use<Result>(work: Work<Result>): Promise<Result> {
    return this.#pool.use(work)
  }

  async #begin(sql: string): Promise<Lease> {
    const [lease] = await this.#pool.acquire((connection) => connection.run(sql, [])).catch(this.refuse)
    return lease
  }

  async #runOnce<Result>(lease: Lease, run: Run<Result>, seconds: number | undefined): Promise<Result> {
    const aborts = (error: unknown) => !lease.driver.alive || isDeadlock(error, this.tables.dialect)
    const transaction = new SqlTransaction(this.tables, lease.connection, aborts)
    try {
      const result = await withinTime(run(transaction), seconds)
      await transaction.end()
      if (transaction.abortedBy) throw transaction.abortedBy
      await Promise.resolve(lease.connection.run('commit', [])).catch((error) => {
        throw transaction.commitError(error)
      })
      this.#pool.release(lease)
      return result
    } catch (error) {
      const cause = transaction.abortedBy ?? error
      // A statement may still be running, and nothing else stops it.
      if (error instanceof StoreError && error.kind === 'timeout') lease.driver.destroy()
      await transaction.end()
      await this.#rollBack(lease)
      throw cause
    }
  }

  async #rollBack(lease: Lease): Promise<void> {
    try {
      if (lease.driver.alive) await lease.connection.run('rollback', [])
    } catch {
      // The server rolls back the transaction of a connection that closes.
      lease.driver.destroy()
    }
    this.#pool.release(lease)
  }
}
