import type { Model } from '../../model/model.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

const EXPOSED = 'ETag, Link, Location, Retry-After, WWW-Authenticate, Idempotent-Replayed, X-Request-Id'

export function isAllowedOrigin({ cors }: Model, origin: string): boolean {
  return cors.includes('*') || cors.includes(origin.toLowerCase())
}

/** What lets a page of an allowed origin read the answer, or go on after a preflight. */
export function corsHeaders(event: RequestEvent): Record<string, string> {
  const { model } = event.exchange.service
  const origin = event.header('origin')
  if (origin === null || !isAllowedOrigin(model, origin)) return {}
  // Cookies, which a hook may read, go only with an origin that is named.
  const isNamed = model.cors.includes(origin.toLowerCase())
  const { allow } = event.route
  const asked = event.header('access-control-request-headers')
  return {
    'access-control-allow-origin': isNamed ? origin : '*',
    'access-control-expose-headers': EXPOSED,
    ...(isNamed && { 'access-control-allow-credentials': 'true' }),
    ...(allow && { 'access-control-allow-methods': allow.join(', '), 'access-control-max-age': '600' }),
    ...(allow && asked && /^[\w\s,.-]+$/.test(asked) && { 'access-control-allow-headers': asked }),
  }
}
