import { HttpError } from '../../controller/http-error.ts'
import { ExpiringMap } from '../../http/expiring-map.ts'
import type { Plugin } from '../../pipeline/feature.ts'
import { callerAddress } from './caller-address.ts'

export interface RateLimit {
  readonly requests: number
  readonly seconds: number
}

const MAX_CALLERS = 100_000

/** Counts each caller's requests in a window that opens with the first of them. */
export class RateLimiter {
  readonly #limit: RateLimit
  readonly #windows = new ExpiringMap<{ count: number; expiresAt: number }>(MAX_CALLERS)

  constructor(limit: RateLimit) {
    this.#limit = limit
  }

  count(caller: string): void {
    const { requests, seconds } = this.#limit
    const now = performance.now()
    const window = this.#windows.get(caller, now) ?? { count: 0, expiresAt: now + seconds * 1000 }
    this.#windows.set(caller, window)
    if (++window.count <= requests) return
    throw new HttpError(429, `The limit is ${requests} requests in ${seconds} s (rateLimit).`, {
      code: 'rate_limited',
      headers: { 'retry-after': String(Math.ceil((window.expiresAt - now) / 1000)) },
    })
  }
}

/** Counts a known caller by their id, and any other by their address. */
export function rateLimitPlugin(limit: RateLimit): Plugin {
  const limiter = new RateLimiter(limit)
  return {
    throttle: (event) =>
      limiter.count(event.user ? `user ${event.user.id}` : `address ${callerAddress(event)}`),
  }
}
