import type { Feature, SystemRoute } from '../../pipeline/feature.ts'
import { operation } from '../../pipeline/operation.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'

/** `GET /` lists the resources, and sends a browser to the documentation. */
function index(event: RequestEvent): void {
  const { service, connection } = event.exchange
  const { prefix } = connection
  if (event.header('accept')?.includes('text/html')) {
    event.outcome = { status: 302, headers: { location: `${prefix}/_docs` } }
    return
  }
  const { name, description, resources } = service.model
  const paths = [...resources.keys()].map((resource) => [
    resource,
    `${prefix}/${encodeURIComponent(resource)}`,
  ])
  const links = { openapi: `${prefix}/openapi.json`, docs: `${prefix}/_docs` }
  event.data = { name, description, resources: Object.fromEntries(paths), ...links }
}

function route(name: string, segment: string, load: (event: RequestEvent) => unknown): SystemRoute {
  return { operation: operation(name, { isPublic: true }), segment, listeners: { load: [load] } }
}

/** The API's description of itself: `/`, `/openapi.json` and `/_docs`. The writers load on first use. */
export const openApi: Feature<true> = {
  name: 'openApi',
  configure: () => true,
  describe: async () => ({ paths: (await import('./paths/system.ts')).descriptionPaths }),
  start(host) {
    const document = async (event: RequestEvent) => (await import('./serve.ts')).serveDocument(host, event)
    const docs = async (event: RequestEvent) => (await import('./docs/page.ts')).serveDocs(host, event)
    return {
      routes: [
        route('index', '', index),
        route('openapi', 'openapi.json', document),
        { ...route('docs', '_docs', docs), depth: 2 },
      ],
    }
  },
}
