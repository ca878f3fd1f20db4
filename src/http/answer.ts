import { HttpError } from '../controller/http-error.ts'
import { isResponse } from '../pipeline/answer-event.ts'
import { type Connection, Exchange } from '../pipeline/exchange.ts'
import type { Answered } from '../pipeline/feature.ts'
import type { Kernel } from '../pipeline/kernel.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { Route } from '../pipeline/router.ts'
import { commonHeaders, exposedHeaders } from './headers.ts'
import { PROBLEM } from './media-types.ts'
import { problemOf } from './problem.ts'

const USUAL_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'LINK', 'UNLINK']
const LOGGED_PATH_LENGTH = 1000

/** Splits a normalised URL by hand, because `new URL` would cost as much as the rest of a request. */
export function splitUrl(url: string): { path: string; search: string } {
  const start = url.indexOf('/', url.indexOf('//') + 2)
  const fragment = url.indexOf('#', start)
  const target = url.slice(start, fragment < 0 ? undefined : fragment)
  const mark = target.indexOf('?')
  return mark < 0
    ? { path: target, search: '' }
    : { path: target.slice(0, mark), search: target.slice(mark + 1) }
}

function routeOf({ model, router }: Kernel, request: Request, { prefix, isStripped }: Connection): Route {
  const { path, search } = splitUrl(request.url)
  const hasPrefix = prefix !== '' && !isStripped && `${path}/`.startsWith(`${prefix}/`)
  const mayOverride = model.methodOverride && request.method === 'POST'
  const override = mayOverride ? request.headers.get('x-http-method-override')?.toUpperCase() : undefined
  return router.route(override || request.method, hasPrefix ? path.slice(prefix.length) || '/' : path, search)
}

/** The 500 for a failure of the response phase itself, which no listener is asked about. */
function responsePhaseFailure({ logger, plugins }: Kernel, event: RequestEvent, err: unknown): Response {
  const { id } = event.exchange
  logger.error({ requestId: id, err }, 'The response phase failed')
  const headers = { ...commonHeaders(event, exposedHeaders(plugins)), 'content-type': PROBLEM }
  return new Response(JSON.stringify(problemOf(undefined, id)), { status: 500, headers })
}

function notify({ plugins }: Kernel, answered: Answered): void {
  for (const plugin of plugins) plugin.observe?.(answered)
}

function record(kernel: Kernel, { exchange, route }: RequestEvent, method: string, status: number): void {
  const elapsed = performance.now() - exchange.started
  // A client can make up any number of methods, and each would be a series of its own.
  const label = route.refusal && !USUAL_METHODS.includes(method) ? 'OTHER' : method
  notify(kernel, { pattern: route.pattern, method: label, status, seconds: elapsed / 1000 })
  // The query string stays out of the log, since callers put secrets there.
  const path = route.path.slice(0, LOGGED_PATH_LENGTH)
  const ms = Math.round(elapsed * 100) / 100
  kernel.logger.info({ requestId: exchange.id, method, path, status, ms }, 'request')
}

/** Takes a request through the pipeline. It never rejects. */
export async function answer(kernel: Kernel, request: Request, connection: Connection): Promise<Response> {
  const exchange = new Exchange(kernel, connection)
  const route = routeOf(kernel, request, connection)
  const event = kernel.createEvent(request, route, exchange)
  let response: Response
  try {
    const result = await kernel.controllerOf(route).execute(request, route.operation.name, event)
    if (!isResponse(result)) throw new TypeError('After encode, a listener must leave a Response.')
    response = result
  } catch (error) {
    response = responsePhaseFailure(kernel, event, error)
  }
  if (request.method === 'HEAD' && response.body) response = new Response(null, response)
  record(kernel, event, request.method, response.status)
  return response
}

/** Why a server rejects something that never became a `Request`. */
export interface Refusal {
  readonly status: number
  readonly code?: string
  readonly message: string
}

/** The answer to such a request, which is logged and counted like any other. */
export function refuse(kernel: Kernel, { status, code, message }: Refusal) {
  const requestId = crypto.randomUUID()
  const problem = problemOf(new HttpError(status, message, { code }), requestId)
  kernel.logger.info({ requestId, status, code: problem.code }, 'request')
  notify(kernel, { pattern: 'unmatched', method: 'OTHER', status, seconds: 0 })
  const body = JSON.stringify(problem)
  const headers = {
    'content-type': PROBLEM,
    'content-length': String(Buffer.byteLength(body)),
    'x-content-type-options': 'nosniff',
    'x-request-id': requestId,
  }
  return { status, headers, body }
}
