import { writeJson } from '../../formats/json/write.ts'
import type { Host } from '../../pipeline/feature.ts'
import { JsonText } from '../../pipeline/json-text.ts'
import type { OpenApiDocument } from '../../pipeline/openapi.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import { openApiDocument } from './document.ts'

/** What hooks can change at any time: which operations there are, and whether the access rules guard them. */
function stateOf({ endpoints }: Host): string {
  return [...endpoints.values()]
    .map((endpoint) =>
      [...endpoint.operations.values()].map(
        ({ processEvent }) => +endpoint.hasStage(processEvent, 'authorize'),
      ),
    )
    .join(' ')
}

/** A listener that answers with the document. Anyone may ask, so it is written again only after a change. */
export function documentServer(
  adapt = (document: OpenApiDocument) => document,
): (host: Host, event: RequestEvent) => Promise<void> {
  const written = new WeakMap<Host, { state: string; text: string }>()
  return async (host, event) => {
    const { model, endpoints } = host
    const { prefix } = event.exchange.connection
    const parts = await host.openApiParts()
    const state = `${prefix} ${stateOf(host)}`
    let known = written.get(host)
    if (known?.state !== state) {
      known = { state, text: writeJson(adapt(openApiDocument({ model, endpoints, parts }, { prefix }))) }
      written.set(host, known)
    }
    event.outcome.version = 'openapi'
    event.outcome.headers['cache-control'] = 'no-cache'
    event.setResponse(new JsonText(known.text))
  }
}

export const serveDocument = documentServer()
