import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Logger } from '../../../controller/logger.ts'
import type { Limits } from '../../../model/limits.ts'
import { refusal } from '../../refusals.ts'
import type { Run } from '../../store.ts'
import { Turns, withinTime } from '../../turns.ts'
import { type Connection, logged } from '../connection.ts'
import { translate } from '../failures.ts'
import type { SqlTables } from '../table.ts'
import { SqlTransaction } from '../transaction.ts'
import type { SqliteConnection } from './connection.ts'

/** A commit takes no more writes once it has been open for this long. */
const GATHER_MILLISECONDS = 10

/** One transaction of SQLite, in which each write has a savepoint. */
class Group {
  readonly began = performance.now()
  /** Gives the error that undid the whole group, or nothing. */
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

/** Runs one write at a time. Those that come together share a commit, and so the wait for the disk. */
export class SqliteWriter {
  readonly #driver: SqliteConnection
  readonly #connection: Connection
  readonly #options: WriterOptions
  readonly #turns: Turns
  #group: Group | undefined

  constructor(driver: SqliteConnection, options: WriterOptions) {
    const { queuedWrites, requestSeconds } = options.limits
    this.#driver = driver
    this.#connection = logged(driver, options.logger)
    this.#options = options
    this.#turns = new Turns({ atOnce: 1, waiting: queuedWrites, waitSeconds: requestSeconds })
  }

  async transaction<Result>(run: Run<Result>, untimed = false): Promise<Result> {
    await this.#turns.take()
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
      this.#turns.pass()
    }
    // A refusal waits too, since it may rest on what an earlier write of the group has stored.
    const failure = await group.ended
    if ('error' in outcome) throw outcome.error
    if (failure) throw failure
    return outcome.result
  }

  async close(): Promise<void> {
    await this.#turns.close()
    this.#driver.close()
  }

  get #isOpen(): boolean {
    return this.#driver.database.inTransaction
  }

  async #begin(): Promise<Group> {
    try {
      // Lets the requests that have arrived join the queue, and reads and other processes have their turn.
      await nextTurn()
      // A deferred transaction fails, with no wait, where another process writes between its read and its write.
      await this.#connection.run('begin immediate', [])
    } catch (error) {
      this.#turns.pass()
      throw translate(error, this.#options.tables.dialect)
    }
    this.#group = new Group()
    return this.#group
  }

  async #inSavepoint<Result>(group: Group, run: Run<Result>, untimed: boolean): Promise<Result> {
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

  #staysOpen({ began }: Group): boolean {
    const isYoung = performance.now() - began < GATHER_MILLISECONDS
    return this.#turns.waiting > 0 && isYoung && this.#options.sharesCommits && this.#isOpen
  }

  async #commit(group: Group): Promise<void> {
    this.#group = undefined
    try {
      // SQLite has undone it all by itself, as it may on a full disk.
      if (!this.#isOpen) throw refusal('unavailable')
      await this.#connection.run('commit', [])
      group.end()
    } catch (error) {
      group.end(group.last?.commitError(error) ?? error)
      if (this.#isOpen) await this.#connection.run('rollback', [])
    }
  }
}
