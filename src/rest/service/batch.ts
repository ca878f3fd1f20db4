import { hash } from 'node:crypto'
import { HttpError, isHttpError } from '../../controller/http-error.ts'
import { readJson } from '../../formats/json/read.ts'
import { writeJson } from '../../formats/json/write.ts'
import { JSON_PATCH, mediaTypeOf } from '../formats/media-types.ts'
import { REPLAYED } from '../pipeline/idempotency.ts'
import { RequestEvent } from '../pipeline/request-event.ts'
import { asRefusal, withDetails } from '../refusals.ts'
import { References } from './batch-references.ts'
import { type BatchRequest, routeOf } from './batch-requests.ts'

/** These describe the batch's own body and answer, not those of its requests. */
const OWN_HEADERS = /^(?:content-|if-|accept|link$|transfer-encoding$|x-http-method-override$)/

function eventOf(
  batch: RequestEvent,
  item: BatchRequest,
  body: unknown,
  place: { index: number; digest: string },
) {
  const { url, route } = routeOf(batch, item)
  if (route.refusal) throw route.refusal
  if (!route.endpoint.resource) throw new HttpError(400, 'A batch holds only requests to resources.')
  const headers = new Headers([...batch.getRequest().headers].filter(([name]) => !OWN_HEADERS.test(name)))
  const text = body === undefined || !route.operation.writes ? undefined : writeJson(body)
  if (text !== undefined) {
    headers.set(
      'content-type',
      route.operation.name === 'patch' && Array.isArray(body) ? JSON_PATCH : 'application/json',
    )
  }
  for (const [name, value] of Object.entries(item.headers ?? {})) headers.set(name, value)
  const request = new Request(url, { method: item.method.toUpperCase(), headers, body: text })
  return new RequestEvent(request, { ...route, batch: place }, batch.exchange)
}

async function answerOf(event: RequestEvent): Promise<{ status: number; body: unknown }> {
  const response = (await event.route.endpoint.controller.respond(event)).getResponse() as Response
  const text = await response.text()
  const isJson = mediaTypeOf(response.headers.get('content-type') ?? '').endsWith('json')
  const body = text === '' ? null : isJson ? readJson(text, { maxDepth: Number.POSITIVE_INFINITY }) : text
  return { status: response.status, body }
}

/** A failure is told as that of the request. A deadlock stays as it is, so that the store can try again. */
function failureOf(thrown: unknown, index: number, { id }: BatchRequest): unknown {
  const error = asRefusal(thrown)
  if (!isHttpError(error) || (error !== thrown && error.status >= 500)) return thrown
  return withDetails(error, { members: { index, id } })
}

/** Runs each request's process phase in the batch's transaction, and its response phase after the commit. */
export async function runBatch(batch: RequestEvent): Promise<void> {
  const items = batch.getParameter('input') as BatchRequest[]
  const digest = batch.header('idempotency-key') === null ? '' : hash('sha256', writeJson(items))
  const references = new References(batch.exchange.service.model.limits)
  const answers = new Map<RequestEvent, { status: number; body: unknown }>()
  for (const [index, item] of items.entries()) {
    try {
      const event = eventOf(batch, item, references.resolve(item.body), { index, digest })
      await event.route.endpoint.controller.process(event)
      const body = event.getResponse()
      if (body instanceof Error) throw body
      if (item.id !== undefined) references.add(String(item.id), body)
      if (event.outcome.headers[REPLAYED]) batch.outcome.headers[REPLAYED] = 'true'
      answers.set(event, { status: event.outcome.status, body })
    } catch (thrown) {
      throw failureOf(thrown, index, item)
    }
  }
  batch.data = [...answers.values()]
  batch.afterCommit = async () => {
    for (const [event, answer] of answers) Object.assign(answer, await answerOf(event))
  }
}
