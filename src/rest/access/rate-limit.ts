import { HttpError } from '../../controller/http-error.ts'
import type { Model } from '../../model/model.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { callerAddress } from './caller-address.ts'
import { Expiring } from './expiring.ts'

const MAX_CALLERS = 100_000

/** Counts each caller's requests in a window that opens with the first of them. */
export class RateLimiter {
  readonly #limit: NonNullable<Model['rateLimit']>
  readonly #windows = new Expiring<{ count: number; ends: number }>(MAX_CALLERS)

  constructor(limit: NonNullable<Model['rateLimit']>) {
    this.#limit = limit
  }

  count(caller: string): void {
    const { requests, seconds } = this.#limit
    const now = performance.now()
    const window = this.#windows.get(caller, now) ?? { count: 0, ends: now + seconds * 1000 }
    this.#windows.set(caller, window)
    if (++window.count <= requests) return
    throw new HttpError(429, `The limit is ${requests} requests in ${seconds} s (rateLimit).`, {
      code: 'rate_limited',
      headers: { 'retry-after': String(Math.ceil((window.ends - now) / 1000)) },
    })
  }
}

/** Runs just before `authorize` but is no part of it, so that it stays when a user replaces that stage. */
export function limitRate(event: RequestEvent): void {
  event.exchange.service.rateLimiter?.count(
    event.user ? `user ${event.user.id}` : `address ${callerAddress(event)}`,
  )
}
