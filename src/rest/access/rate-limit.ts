import { HttpError } from '../../controller/http-error.ts'
import type { Model } from '../../model/model.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

const MAX_CALLERS = 100_000

/** Counts each caller's requests in a window that opens with the first of them. */
export class RateLimiter {
  readonly #limit: NonNullable<Model['rateLimit']>
  /** In the order in which the windows end. */
  readonly #windows = new Map<string, { count: number; ends: number }>()

  constructor(limit: NonNullable<Model['rateLimit']>) {
    this.#limit = limit
  }

  count(caller: string): void {
    const { requests, seconds } = this.#limit
    const now = performance.now()
    for (const [other, { ends }] of this.#windows) {
      if (ends > now && this.#windows.size <= MAX_CALLERS) break
      this.#windows.delete(other)
    }
    const window = this.#windows.get(caller) ?? { count: 0, ends: now + seconds * 1000 }
    this.#windows.set(caller, window)
    if (++window.count <= requests) return
    throw new HttpError(429, `The limit is ${requests} requests in ${seconds} s (rateLimit).`, {
      code: 'rate_limited',
      headers: { 'retry-after': String(Math.ceil((window.ends - now) / 1000)) },
    })
  }
}

/** Each trusted proxy adds one address at the end. Whatever stands before those, the client wrote. */
function addressOf(event: RequestEvent): string {
  const { connection, service } = event.exchange
  const { trustProxy } = service.model
  const forwarded = trustProxy > 0 ? event.header('x-forwarded-for')?.split(',') : undefined
  return (forwarded?.at(-Math.min(trustProxy, forwarded.length)) ?? connection.address ?? '')
    .trim()
    .slice(0, 64)
}

export function limitRate(event: RequestEvent): void {
  event.exchange.service.rateLimiter?.count(
    event.user ? `user ${event.user.id}` : `address ${addressOf(event)}`,
  )
}
