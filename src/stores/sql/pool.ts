import { setTimeout as sleep } from 'node:timers/promises'
import type { Awaitable } from '../../controller/awaitable.ts'
import type { Logger } from '../../controller/logger.ts'
import { refusal } from '../refusals.ts'
import { Semaphore } from '../semaphore.ts'
import { StoreError } from '../store-error.ts'
import { startTimer } from '../timers.ts'
import { type Connection, logged, type ServerConnection } from './connection.ts'
import type { Dialect } from './dialect.ts'

/** The server gets this long to stop a slow statement by itself, which keeps the connection. */
const GRACE_SECONDS = 1

/** A connection of the pool. Once it is lost, or has stopped answering, its statements fail as `unavailable`. */
export class Lease {
  readonly connection: Connection
  readonly driver: ServerConnection
  /** The connection has been idle in the pool, so it may have been lost long ago. */
  mayBeStale = false
  /** A write was refused because the server is read-only. */
  foundReadOnly = false

  constructor(driver: ServerConnection, { dialect, logger, statementSeconds }: PoolOptions) {
    const watch = async <Result>(statement: Awaitable<Result>) => {
      const timer = startTimer(statementSeconds + GRACE_SECONDS, () => {
        this.mayBeStale = false
        driver.destroy()
      })
      try {
        return await statement
      } catch (cause) {
        if (driver.isReadOnlyError(cause)) this.foundReadOnly = true
        if (driver.alive && dialect.explain(cause)?.kind !== 'unavailable') throw cause
        driver.destroy()
        throw refusal('unavailable', { cause })
      } finally {
        clearTimeout(timer)
      }
    }
    const watched: Connection = {
      rows: (sql, parameters) => watch(driver.rows(sql, parameters)),
      records: (sql, parameters) => watch(driver.records(sql, parameters)),
      run: (sql, parameters) => watch(driver.run(sql, parameters)),
    }
    this.driver = driver
    this.connection = logged(watched, logger)
  }
}

async function disconnect({ driver }: Lease): Promise<void> {
  await Promise.race([driver.close(), sleep(GRACE_SECONDS * 1000, undefined, { ref: false })])
  driver.destroy()
}

export interface PoolOptions {
  connect(): Promise<ServerConnection>
  readonly size: number
  /** The limit on the wait for a free connection. */
  readonly waitSeconds: number
  readonly statementSeconds: number
  readonly dialect: Dialect
  readonly logger: Logger
}

/** One pool for both servers, since mysql2's has no limit on waiting, and neither driver's notices a stall. */
export class Pool {
  readonly #options: PoolOptions
  readonly #slots: Semaphore
  readonly #idle: Lease[] = []
  /** The connections that were opened since the pool last replaced them all. No other is reused. */
  #current = new WeakSet<Lease>()

  constructor(options: PoolOptions) {
    this.#options = options
    this.#slots = new Semaphore({
      permits: options.size,
      maxWaiting: Infinity,
      waitSeconds: options.waitSeconds,
    })
  }

  /** Takes a connection and runs `first` on it, which must be safe to run twice. The caller releases it. */
  async acquire<Result>(first: (connection: Connection) => Awaitable<Result>): Promise<[Lease, Result]> {
    await this.#slots.acquire()
    let lease: Lease | undefined
    for (;;) {
      try {
        lease = this.#idle.pop() ?? (await this.#connect())
        return [lease, await first(lease.connection)]
      } catch (error) {
        const isLost = error instanceof StoreError && error.kind === 'unavailable'
        if (isLost) for (const { driver } of this.#idle.splice(0)) driver.destroy()
        if (isLost && lease?.mayBeStale) {
          lease = undefined
          continue
        }
        this.release(lease)
        throw error
      }
    }
  }

  async use<Result>(work: (connection: Connection) => Awaitable<Result>): Promise<Result> {
    const [lease, result] = await this.acquire(work)
    this.release(lease)
    return result
  }

  release(lease: Lease | undefined): void {
    if (lease?.foundReadOnly && this.#current.has(lease)) this.#replaceAll()
    if (lease?.driver.alive) {
      lease.mayBeStale = true
      if (this.#current.has(lease)) this.#idle.push(lease)
      else void disconnect(lease)
    }
    this.#slots.release()
  }

  async close(): Promise<void> {
    await this.#slots.close()
    await Promise.all(this.#idle.splice(0).map(disconnect))
  }

  /** After a failover, open connections stay on the demoted server, while new ones reach the new primary. */
  #replaceAll(): void {
    this.#options.logger.warn(
      {},
      'The database refused a write as read-only, so its connections are being replaced',
    )
    this.#current = new WeakSet()
    for (const lease of this.#idle.splice(0)) void disconnect(lease)
  }

  async #connect(): Promise<Lease> {
    try {
      const current = this.#current
      const lease = new Lease(await this.#options.connect(), this.#options)
      current.add(lease)
      return lease
    } catch (cause) {
      throw refusal('unavailable', { cause })
    }
  }
}
