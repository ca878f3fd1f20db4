import { notAllowed } from '../../http/authenticate.ts'
import { hasAuth } from '../../model/access.ts'
import type { Feature, Plugin } from '../../pipeline/feature.ts'
import type { PathEntry, PathWriter } from '../../pipeline/openapi.ts'
import { operation } from '../../pipeline/operation.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import { Counters } from './counters.ts'
import { prometheusText } from './prometheus.ts'

const CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8'

function requireCaller(event: RequestEvent): void {
  if (hasAuth(event.exchange.service.model.auth) && !event.user) throw notAllowed(event, 'read the metrics')
}

function paths(writer: PathWriter): PathEntry[] {
  const content = { 'text/plain': { schema: { type: 'string' } } }
  const get = writer.operation('metrics', {
    summary: 'Get the metrics',
    credentials: 'needed',
    responses: { 200: { description: 'In the text format of Prometheus.', content } },
  })
  return [['/_metrics', { get }]]
}

/** `GET /_metrics`, for Prometheus. Its plugin has the counters, which workers add up among themselves. */
export const metrics: Feature<true, Plugin & { readonly counters: Counters }> = {
  name: 'metrics',
  configure: () => true,
  describe: () => ({ paths }),
  start() {
    const counters = new Counters()
    async function scrape(event: RequestEvent): Promise<void> {
      const headers = { 'content-type': CONTENT_TYPE, 'cache-control': 'no-store' }
      event.data = new Response(prometheusText(await counters.gather()), { headers })
    }
    const listeners = { authorize: [requireCaller], load: [scrape] }
    return {
      counters,
      routes: [{ operation: operation('metrics', {}), segment: '_metrics', listeners }],
      observe: (answered) => counters.record(answered),
    }
  },
}
