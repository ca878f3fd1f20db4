import { HttpError } from '../controller/http-error.ts'
import type { Model } from '../model/model.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

const LOCAL_HOST = /^(?:(?:[\w-]+\.)*localhost\.?|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS']

const hostOf = (event: RequestEvent) => event.header('host') ?? new URL(event.getRequest().url).host

function isAllowedOrigin({ cors }: Model, origin: string): boolean {
  return cors.includes('*') || cors.includes(origin.toLowerCase())
}

/** A foreign `Host` means DNS rebinding, and a forwarding header means a proxy that makes the port public. */
function checkLocal(event: RequestEvent): void {
  const isForwarded = event.exchange.connection.isForwarded
  if (!isForwarded && LOCAL_HOST.test(hostOf(event))) return
  const cause = isForwarded ? 'came through a proxy' : 'names another host'
  throw new HttpError(
    403,
    `This API has no auth, so it answers only on its own machine, and this request ${cause}. Set auth in the API file; auth: none opens it to everyone.`,
    { code: 'local_only' },
  )
}

function isSameOrigin(event: RequestEvent, origin: string): boolean {
  // A page cannot set this header, and it stays true behind a proxy that rewrites Host.
  const site = event.header('sec-fetch-site')
  if (site !== null) return site === 'same-origin'
  return origin.replace(/^https?:\/\//i, '').toLowerCase() === hostOf(event).toLowerCase()
}

function checkOrigin(event: RequestEvent): void {
  const origin = event.header('origin')
  if (origin === null && event.header('sec-fetch-site') !== 'cross-site') return
  if (
    origin !== null &&
    (isAllowedOrigin(event.exchange.service.model, origin) || isSameOrigin(event, origin))
  )
    return
  const message = 'Pages of this origin may not write here. List it under cors in the API file.'
  throw new HttpError(403, message, { code: 'origin_not_allowed' })
}

/** Refuses cross-site writes, DNS rebinding and proxied calls to a local API. It runs before all other listeners. */
export function guard(event: RequestEvent): void {
  if (event.exchange.connection.localOnly) checkLocal(event)
  if (!SAFE_METHODS.includes(event.getRequest().method)) checkOrigin(event)
}

/** The headers that let a page of an allowed origin read the answer, or go on after a preflight. */
export function corsHeaders(event: RequestEvent, exposed: string): Record<string, string> {
  const { model } = event.exchange.service
  const origin = event.header('origin')
  if (origin === null || !isAllowedOrigin(model, origin)) return {}
  // A hook may read cookies, so only an origin that is listed by name may send them.
  const isNamed = model.cors.includes(origin.toLowerCase())
  const { allow } = event.route
  const asked = event.header('access-control-request-headers')
  return {
    'access-control-allow-origin': isNamed ? origin : '*',
    'access-control-expose-headers': exposed,
    ...(isNamed && { 'access-control-allow-credentials': 'true' }),
    ...(allow && { 'access-control-allow-methods': allow.join(', '), 'access-control-max-age': '600' }),
    ...(allow && asked && /^[\w\s,.-]+$/.test(asked) && { 'access-control-allow-headers': asked }),
  }
}
