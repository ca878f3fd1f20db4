import type { Model, Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'
import { storeClosed } from '../refusals.ts'
import { Semaphore } from '../semaphore.ts'
import type { Run, Store, TransactionOptions } from '../store.ts'
import { withinTime } from '../timers.ts'
import { MemoryReader } from './reader.ts'
import { MemoryTable } from './table.ts'
import { MemoryTransaction } from './transaction.ts'

/** Keeps rows in the process, with the same rules as a database, and one writer at a time. */
export class MemoryStore extends MemoryReader implements Store {
  readonly #writes: Semaphore
  readonly #seconds: number
  #closed = false

  constructor({ tables, limits }: Model) {
    super(new Map(tables.map((resource) => [resource, new MemoryTable(resource)])))
    this.#seconds = limits.requestSeconds
    this.#writes = new Semaphore({ permits: 1, maxWaiting: limits.queuedWrites, waitSeconds: this.#seconds })
  }

  async transaction<Result>(run: Run<Result>, { untimed }: TransactionOptions = {}): Promise<Result> {
    await this.#writes.acquire()
    const transaction = new MemoryTransaction(this.tables)
    try {
      const result = await withinTime(run(transaction), untimed ? undefined : this.#seconds)
      transaction.end('commit')
      return result
    } catch (error) {
      transaction.end('rollback')
      throw error
    } finally {
      this.#writes.release()
    }
  }

  has(table: Resource): boolean {
    return this.tables.has(table)
  }

  ping(): void {
    if (this.#closed) throw storeClosed()
  }

  async close(): Promise<void> {
    await this.#writes.close()
    this.#closed = true
  }

  protected visible(table: MemoryTable, id?: string): Row[] {
    this.ping()
    return id === undefined
      ? table.committedRows()
      : [table.committedRow(id)].filter((row) => row !== undefined)
  }
}
