import { HttpError, isHttpError } from '../../controller/http-error.ts'
import { asHttpError, withDetails } from '../../pipeline/errors.ts'
import type { Host } from '../../pipeline/feature.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import type { SubRequest } from '../../pipeline/sub-request.ts'
import type { BatchRequest } from './decode.ts'
import { References } from './references.ts'

/** Adds the position of a request to its error. A deadlock stays as it is, so that the store can retry. */
function failureOf(thrown: unknown, index: number, { id }: BatchRequest): unknown {
  const error = asHttpError(thrown)
  if (!isHttpError(error) || (error !== thrown && error.status >= 500)) return thrown
  return withDetails(error, { members: { index, id } })
}

/** Runs each request's process phase in the batch's transaction, and its response phase after the commit. */
export async function runBatch(host: Host, batch: RequestEvent): Promise<void> {
  const items = batch.getParameter('input') as BatchRequest[]
  const references = new References(batch.limits)
  const answers = new Map<SubRequest, { status: number; body: unknown }>()
  for (const [index, item] of items.entries()) {
    try {
      const request = host.subRequest(batch, { ...item, body: references.resolve(item.body), index })
      if (!request.event.route.endpoint.resource)
        throw new HttpError(400, 'A batch holds only requests to resources.')
      const body = await request.process()
      if (item.id !== undefined) references.add(String(item.id), body)
      answers.set(request, { status: request.event.outcome.status, body })
    } catch (thrown) {
      throw failureOf(thrown, index, item)
    }
  }
  batch.data = [...answers.values()]
  batch.afterCommit = async () => {
    for (const [request, answer] of answers) {
      const { status, body } = await request.respond()
      Object.assign(answer, { status, body })
    }
  }
}
