import { type Operation, operation } from '../pipeline/operation.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { authenticate } from '../stages/authenticate.ts'
import { PATCH_TYPES } from '../stages/decode.ts'
import { hydrate } from '../stages/hydrate.ts'
import { runBatch } from './batch.ts'
import { decodeBatch } from './batch-requests.ts'
import { authorizeScrape, scrape } from './scrape.ts'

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

async function health(event: RequestEvent): Promise<void> {
  await event.exchange.service.store.ping()
  event.outcome.headers['cache-control'] = 'no-store'
  event.data = { status: 'ok' }
}

const openApi = async (event: RequestEvent) => (await import('../openapi/serve.ts')).serveDocument(event)
const docs = async (event: RequestEvent) => (await import('../openapi/docs/page.ts')).serveDocs(event)

function options({ route, outcome }: RequestEvent): void {
  outcome.headers.allow = route.allow?.join(', ') ?? ''
  if (route.allow?.includes('PATCH')) outcome.headers['accept-patch'] = PATCH_TYPES
}

function unmatched({ route }: RequestEvent): never {
  throw route.refusal
}

/** An operation that anyone may call, and that has one thing to do. */
const open = (name: string, load: (event: RequestEvent) => unknown) =>
  operation(name, { listeners: { load: [load], hydrate: [hydrate] } })

/** The requests that belong to no resource, each with its method and the first segment of its path. */
export const OWN_OPERATIONS: readonly { operation: Operation; at?: [method: string, segment: string] }[] = [
  { operation: open('index', index), at: ['GET', ''] },
  { operation: open('health', health), at: ['GET', '_health'] },
  { operation: open('openapi', openApi), at: ['GET', 'openapi.json'] },
  { operation: open('docs', docs), at: ['GET', '_docs'] },
  { operation: open('options', options) },
  { operation: open('unmatched', unmatched) },
  {
    operation: operation('metrics', {
      listeners: {
        authenticate: [authenticate],
        authorize: [authorizeScrape],
        load: [scrape],
        hydrate: [hydrate],
      },
    }),
    at: ['GET', '_metrics'],
  },
  {
    operation: operation('batch', {
      writes: true,
      listeners: {
        authenticate: [authenticate],
        decode: [decodeBatch],
        save: [runBatch],
        hydrate: [hydrate],
      },
    }),
    at: ['POST', '_batch'],
  },
]
