import { writeJson } from '../../formats/json/write.ts'
import { JsonText } from '../pipeline/json-text.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { Described } from './context.ts'
import { openApiDocument } from './document.ts'
import type { OpenApiDocument } from './objects.ts'

/** What hooks can change at any time: which operations there are, and whether the access rules guard them. */
function stateOf({ endpoints }: Described): string {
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
): (event: RequestEvent) => void {
  const written = new WeakMap<Described, { state: string; text: string }>()
  return (event) => {
    const { service, connection } = event.exchange
    const { prefix } = connection
    const state = `${prefix} ${stateOf(service)}`
    let known = written.get(service)
    if (known?.state !== state) {
      known = { state, text: writeJson(adapt(openApiDocument(service, { prefix }))) }
      written.set(service, known)
    }
    event.outcome.version = 'openapi'
    event.outcome.headers['cache-control'] = 'no-cache'
    event.setResponse(new JsonText(known.text))
  }
}

export const serveDocument = documentServer()
