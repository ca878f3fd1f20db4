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
  /** It has waited in the pool, so it may have been lost long ago. */
  mayBeStale = false

  constructor(driver: ServerConnection, { dialect, logger, seconds }: PoolOptions) {
    const watch = async <Result>(statement: Awaitable<Result>) => {
      const timer = startTimer(seconds + GRACE_SECONDS, () => {
        this.mayBeStale = false
        driver.destroy()
      })
      try {
        return await statement
      } catch (cause) {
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

export interface PoolOptions {
  connect(): Promise<ServerConnection>
  readonly size: number
  /** The limit on a statement, and on the wait for a connection. */
  readonly seconds: number
  readonly dialect: Dialect
  readonly logger: Logger
}

/** One pool for both servers, since mysql2's has no limit on waiting, and neither driver's notices a stall. */
export class Pool {
  readonly #options: PoolOptions
  readonly #slots: Semaphore
  readonly #idle: Lease[] = []

  constructor(options: PoolOptions) {
    this.#options = options
    this.#slots = new Semaphore({ permits: options.size, maxWaiting: Infinity, waitSeconds: options.seconds })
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
    if (lease?.driver.alive) {
      lease.mayBeStale = true
      this.#idle.push(lease)
    }
    this.#slots.release()
  }

  async close(): Promise<void> {
    await this.#slots.close()
    const closing = this.#idle.splice(0).map(async ({ driver }) => {
      await Promise.race([driver.close(), sleep(GRACE_SECONDS * 1000, undefined, { ref: false })])
      driver.destroy()
    })
    await Promise.all(closing)
  }

  async #connect(): Promise<Lease> {
    try {
      return new Lease(await this.#options.connect(), this.#options)
    } catch (cause) {
      throw refusal('unavailable', { cause })
    }
  }
}
