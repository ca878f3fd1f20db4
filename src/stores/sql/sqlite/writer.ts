import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Logger } from '../../../controller/logger.ts'
import type { Limits } from '../../../model/limits.ts'
import { refusal } from '../../refusals.ts'
import { Semaphore } from '../../semaphore.ts'
import type { Run } from '../../store.ts'
import { withinTime } from '../../timers.ts'
import { type Connection, logged } from '../connection.ts'
import { translate } from '../failures.ts'
import type { SqlTables } from '../table.ts'
import { SqlTransaction } from '../transaction.ts'
import type { SqliteConnection } from './connection.ts'

/** A group commit accepts no more writes once it has been open for this long. */
const GROUP_COMMIT_MS = 10

/** One transaction of SQLite, in which each write has a savepoint. */
class CommitGroup {
  readonly began = performance.now()
  /** Resolves with the error that rolled the whole group back, or with nothing after a commit. */
  readonly ended: Promise<unknown>
  end: (error?: unknown) => void = () => {}
  /** The latest write. Where a commit can fail on a deferred constraint, it is the only one. */
  last: SqlTransaction | undefined

  constructor() {
    this.ended = new Promise((resolve) => {
      this.end = resolve
    })
  }
}

export interface WriterOptions {
  readonly tables: SqlTables
  readonly limits: Limits
  readonly logger: Logger
  /** False where one write could make the whole commit fail. */
  readonly sharesCommits: boolean
}

/** Runs one write at a time. Writes that arrive together share a commit, and so one fsync. */
export class SqliteWriter {
  readonly #driver: SqliteConnection
  readonly #connection: Connection
  readonly #options: WriterOptions
  readonly #lock: Semaphore
  #group: CommitGroup | undefined

  constructor(driver: SqliteConnection, options: WriterOptions) {
    const { queuedWrites, requestSeconds } = options.limits
    this.#driver = driver
    this.#connection = logged(driver, options.logger)
    this.#options = options
    this.#lock = new Semaphore({ permits: 1, maxWaiting: queuedWrites, waitSeconds: requestSeconds })
  }

  async transaction<Result>(run: Run<Result>, untimed = false): Promise<Result> {
    await this.#lock.acquire()
    const group = this.#group ?? (await this.#begin())
    let outcome: { result: Result } | { error: unknown }
    try {
      outcome = { result: await this.#inSavepoint(group, run, untimed) }
    } catch (error) {
      outcome = { error }
    }
    try {
      if (!this.#staysOpen(group)) await this.#commit(group)
    } finally {
      this.#lock.release()
    }
    // A failed write waits too, since its error may depend on an earlier, uncommitted write of the group.
    const failure = await group.ended
    if ('error' in outcome) throw outcome.error
    if (failure) throw failure
    return outcome.result
  }

  async close(): Promise<void> {
    await this.#lock.close()
    this.#driver.close()
  }

  get #isOpen(): boolean {
    return this.#driver.database.inTransaction
  }

  async #begin(): Promise<CommitGroup> {
    try {
      // Yielding lets requests that have arrived join the queue, and lets reads and other processes run.
      await nextTurn()
      // A deferred transaction fails at once if another process writes between its first read and its first write.
      await this.#connection.run('begin immediate', [])
    } catch (error) {
      this.#lock.release()
      throw translate(error, this.#options.tables.dialect)
    }
    this.#group = new CommitGroup()
    return this.#group
  }

  async #inSavepoint<Result>(group: CommitGroup, run: Run<Result>, untimed: boolean): Promise<Result> {
    const { tables, limits } = this.#options
    const transaction = new SqlTransaction(tables, this.#connection, () => !this.#isOpen)
    group.last = transaction
    await this.#connection.run('savepoint write', [])
    try {
      const result = await withinTime(run(transaction), untimed ? undefined : limits.requestSeconds)
      await transaction.end()
      if (transaction.abortedBy) throw transaction.abortedBy
      return result
    } catch (error) {
      await transaction.end()
      if (this.#isOpen) await this.#connection.run('rollback to savepoint write', [])
      throw error
    } finally {
      if (this.#isOpen) await this.#connection.run('release savepoint write', [])
    }
  }

  #staysOpen({ began }: CommitGroup): boolean {
    const isRecent = performance.now() - began < GROUP_COMMIT_MS
    return this.#lock.waiting > 0 && isRecent && this.#options.sharesCommits && this.#isOpen
  }

  async #commit(group: CommitGroup): Promise<void> {
    this.#group = undefined
    try {
      // SQLite has rolled the transaction back by itself, as it may on a full disk.
      if (!this.#isOpen) throw refusal('unavailable')
      await this.#connection.run('commit', [])
      group.end()
    } catch (error) {
      group.end(group.last?.commitError(error) ?? error)
      if (this.#isOpen) await this.#connection.run('rollback', [])
    }
  }
}
