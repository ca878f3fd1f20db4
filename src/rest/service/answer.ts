import { PROBLEM } from '../formats/media-types.ts'
import { isResponse } from '../pipeline/answer-event.ts'
import { type Connection, Exchange } from '../pipeline/exchange.ts'
import { RequestEvent } from '../pipeline/request-event.ts'
import type { Route } from '../routing/route.ts'
import { commonHeaders } from '../stages/headers.ts'
import { problemOf } from '../stages/problem.ts'
import type { Service } from './service.ts'

const USUAL_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'LINK', 'UNLINK']
const LOGGED_PATH_LENGTH = 1000

/** By hand, because `new URL` would cost as much as the rest of a request. `url` is already normalised. */
export function splitUrl(url: string): { path: string; search: string } {
  const start = url.indexOf('/', url.indexOf('//') + 2)
  const fragment = url.indexOf('#', start)
  const target = url.slice(start, fragment < 0 ? undefined : fragment)
  const mark = target.indexOf('?')
  return mark < 0
    ? { path: target, search: '' }
    : { path: target.slice(0, mark), search: target.slice(mark + 1) }
}

function routeOf({ model, router }: Service, request: Request, { prefix, isStripped }: Connection): Route {
  const { path, search } = splitUrl(request.url)
  const hasPrefix = prefix !== '' && !isStripped && `${path}/`.startsWith(`${prefix}/`)
  const mayOverride = model.methodOverride && request.method === 'POST'
  const override = mayOverride ? request.headers.get('x-http-method-override')?.toUpperCase() : undefined
  return router.route(override || request.method, hasPrefix ? path.slice(prefix.length) || '/' : path, search)
}

/** The response phase itself has failed, so no listener is asked again. */
function lastResort(event: RequestEvent, err: unknown): Response {
  const { id, service } = event.exchange
  service.logger.error({ requestId: id, err }, 'The response phase failed')
  const headers = { ...commonHeaders(event), 'content-type': PROBLEM }
  return new Response(JSON.stringify(problemOf(undefined, id)), { status: 500, headers })
}

function record({ service, id, started }: Exchange, route: Route, method: string, status: number): void {
  const elapsed = performance.now() - started
  // A client can make up any number of methods, and each would be a series of its own.
  const label = route.refusal && !USUAL_METHODS.includes(method) ? 'OTHER' : method
  service.metrics.record(route.pattern, label, status, elapsed / 1000)
  // The query string stays out of the log, since callers put secrets there.
  const path = route.path.slice(0, LOGGED_PATH_LENGTH)
  service.logger.info({ requestId: id, method, path, status, ms: Math.round(elapsed * 100) / 100 }, 'request')
}

/** Takes a request through the pipeline. It never rejects. */
export async function answer(service: Service, request: Request, connection: Connection): Promise<Response> {
  const exchange = new Exchange(service, connection)
  const route = routeOf(service, request, connection)
  const event = new RequestEvent(request, route, exchange)
  let response: Response
  try {
    const result = await route.endpoint.controller.execute(request, route.operation.name, event)
    if (!isResponse(result)) throw new TypeError('After encode, a listener must leave a Response.')
    response = result
  } catch (error) {
    response = lastResort(event, error)
  }
  if (request.method === 'HEAD' && response.body) response = new Response(null, response)
  record(exchange, route, request.method, response.status)
  return response
}
