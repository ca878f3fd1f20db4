import type { Feature } from '../../pipeline/feature.ts'
import type { PathEntry, PathWriter } from '../../pipeline/openapi.ts'
import { inJson, objectSchema } from '../../pipeline/openapi.ts'
import { operation } from '../../pipeline/operation.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'

async function checkHealth(event: RequestEvent): Promise<void> {
  await event.exchange.service.store.ping()
  event.outcome.headers['cache-control'] = 'no-store'
  event.data = { status: 'ok' }
}

function paths(writer: PathWriter): PathEntry[] {
  const content = inJson(objectSchema({ status: { type: 'string', const: 'ok' } }))
  const get = writer.operation('health', {
    summary: 'Check that the database answers',
    responses: { 200: { description: 'It does.', content } },
    problems: [503],
  })
  return [['/_health', { get }]]
}

/** `GET /_health`, for load balancers. */
export const health: Feature<true> = {
  name: 'health',
  configure: () => true,
  describe: () => ({ paths }),
  start: () => ({
    routes: [
      {
        operation: operation('health', { isPublic: true }),
        segment: '_health',
        listeners: { load: [checkHealth] },
      },
    ],
  }),
}
