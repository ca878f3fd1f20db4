import { type Awaitable, isPending } from '../controller/awaitable.ts'
import { refusal, storeClosed } from './refusals.ts'
import { StoreError } from './store-error.ts'

/** A timer takes anything longer for one millisecond. */
const LONGEST_TIMER = 2 ** 31 - 1

export const startTimer = (seconds: number, ring: () => void) =>
  setTimeout(ring, Math.min(seconds * 1000, LONGEST_TIMER))

/** Gives `work`, or fails with `timeout` once it has taken `seconds`. With no `seconds` it waits. */
export function withinTime<Result>(work: Awaitable<Result>, seconds: number | undefined): Awaitable<Result> {
  if (seconds === undefined || !isPending(work)) return work
  return new Promise((resolve, reject) => {
    const timer = startTimer(seconds, () => reject(refusal('timeout')))
    work.then(resolve, reject).then(() => clearTimeout(timer))
  })
}

export interface TurnLimits {
  readonly atOnce: number
  readonly waiting: number
  readonly waitSeconds: number
}

/** Lets a few work at once, and a bounded number wait in the order of their coming. */
export class Turns {
  readonly #limits: TurnLimits
  readonly #queue = new Set<() => void>()
  #working = 0
  #closed: Promise<void> | undefined
  #onIdle: (() => void) | undefined

  constructor(limits: TurnLimits) {
    this.#limits = limits
  }

  get waiting(): number {
    return this.#queue.size
  }

  /** Each turn that is taken must be passed on. */
  take(): Awaitable<void> {
    if (this.#closed) throw storeClosed()
    if (this.#working < this.#limits.atOnce) {
      this.#working++
      return
    }
    if (this.#queue.size >= this.#limits.waiting) {
      throw new StoreError(
        'busy',
        `Too many writes are waiting: limits.queuedWrites is ${this.#limits.waiting}.`,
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

  pass(): void {
    const [next] = this.#queue
    if (next) {
      this.#queue.delete(next)
      next()
    } else if (--this.#working === 0) this.#onIdle?.()
  }

  /** Refuses newcomers, and resolves once all who came before are done. */
  close(): Promise<void> {
    this.#closed ??= new Promise((resolve) => {
      if (this.#working === 0) resolve()
      else this.#onIdle = resolve
    })
    return this.#closed
  }
}
