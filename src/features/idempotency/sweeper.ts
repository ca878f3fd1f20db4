import type { Logger } from '../../controller/logger.ts'
import type { Store } from '../../stores/store.ts'
import { IDEMPOTENCY_TABLE } from './table.ts'

const DELAY = 60_000

/** Removes expired idempotency keys a minute after one was stored, in a transaction that no request waits for. */
export class Sweeper {
  readonly #store: Store
  readonly #logger: Logger
  #timer: NodeJS.Timeout | undefined

  constructor(store: Store, logger: Logger) {
    this.#store = store
    this.#logger = logger
  }

  runSoon(): void {
    this.#timer ??= setTimeout(() => this.#sweep(), DELAY).unref()
  }

  stop(): void {
    clearTimeout(this.#timer)
  }

  async #sweep(): Promise<void> {
    this.#timer = undefined
    const expired = { field: 'expiresAt', op: 'lte', value: new Date() } as const
    try {
      await this.#store.transaction((transaction) => transaction.delete(IDEMPOTENCY_TABLE, [expired]))
    } catch (err) {
      this.#logger.warn({ err }, 'Expired idempotency keys could not be removed')
    }
  }
}
