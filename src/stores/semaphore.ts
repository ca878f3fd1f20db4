import type { Awaitable } from '../controller/awaitable.ts'
import { refusal, storeClosed } from './refusals.ts'
import { StoreError } from './store-error.ts'
import { startTimer } from './timers.ts'

export interface SemaphoreLimits {
  readonly permits: number
  readonly maxWaiting: number
  readonly waitSeconds: number
}

/** A counting semaphore whose queue is first in, first out, and is bounded in length and in time. */
export class Semaphore {
  readonly #limits: SemaphoreLimits
  readonly #queue = new Set<() => void>()
  #held = 0
  #closed: Promise<void> | undefined
  #onIdle: (() => void) | undefined

  constructor(limits: SemaphoreLimits) {
    this.#limits = limits
  }

  get waiting(): number {
    return this.#queue.size
  }

  /** The caller must release the permit. */
  acquire(): Awaitable<void> {
    if (this.#closed) throw storeClosed()
    if (this.#held < this.#limits.permits) {
      this.#held++
      return
    }
    if (this.#queue.size >= this.#limits.maxWaiting) {
      throw new StoreError(
        'busy',
        `Too many writes are waiting: limits.queuedWrites is ${this.#limits.maxWaiting}.`,
      )
    }
    return new Promise((resolve, reject) => {
      const start = () => {
        clearTimeout(timer)
        resolve()
      }
      const timer = startTimer(this.#limits.waitSeconds, () => {
        this.#queue.delete(start)
        reject(refusal('busy'))
      })
      this.#queue.add(start)
    })
  }

  release(): void {
    const [next] = this.#queue
    if (next) {
      this.#queue.delete(next)
      next()
    } else if (--this.#held === 0) this.#onIdle?.()
  }

  /** Refuses new callers, and resolves once every permit has been released. */
  close(): Promise<void> {
    this.#closed ??= new Promise((resolve) => {
      if (this.#held === 0) resolve()
      else this.#onIdle = resolve
    })
    return this.#closed
  }
}
