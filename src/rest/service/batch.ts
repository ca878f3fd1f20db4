import { hash } from 'node:crypto'
import { HttpError, isHttpError } from '../../controller/http-error.ts'
import { readJson } from '../../formats/json/read.ts'
import { writeJson } from '../../formats/json/write.ts'
import { JSON_PATCH, mediaTypeOf } from '../formats/media-types.ts'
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

/** Runs each request's process phase in one transaction, and its response phase after the commit. */
export async function runBatch(batch: RequestEvent): Promise<void> {
  const items = batch.getParameter('input') as BatchRequest[]
  const { exchange } = batch
  const digest = batch.header('idempotency-key') === null ? '' : hash('sha256', writeJson(items))
  let current: number | undefined

  const processAll = async () => {
    const references = new References(exchange.service.model.limits)
    const events: RequestEvent[] = []
    for (const [index, item] of items.entries()) {
      current = index
      const writesBefore = events.filter(({ route }) => route.operation.writes).length
      const event = eventOf(batch, item, references.resolve(item.body), { index: writesBefore, digest })
      await event.route.endpoint.controller.process(event)
      const response = event.getResponse()
      if (response instanceof Error) throw response
      if (item.id !== undefined) references.add(String(item.id), response)
      events.push(event)
    }
    current = undefined
    return events
  }

  let events: RequestEvent[]
  try {
    events = await exchange.write(processAll, !exchange.service.isExtended)
  } catch (thrown) {
    const error = asRefusal(thrown)
    if (current === undefined || !isHttpError(error)) throw error
    throw withDetails(error, { members: { index: current, id: items[current]?.id } })
  }
  const answers = []
  for (const event of events) answers.push(await answerOf(event))
  if (events.some(({ outcome }) => outcome.headers['idempotent-replayed'])) {
    batch.outcome.headers['idempotent-replayed'] = 'true'
  }
  batch.data = answers
}
