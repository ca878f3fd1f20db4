import type { AnswerEvent } from '../pipeline/answer-event.ts'
import type { Plugin } from '../pipeline/feature.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { etagOf, matchesEtag } from './etag.ts'
import { corsHeaders } from './origins.ts'

/** Many clients, Node's among them, refuse a whole answer whose headers pass 16 KiB. */
const MAX_LINK_LENGTH = 12_000

function nextPage({ route, exchange }: RequestEvent, cursor: string): string {
  const kept = route.search.split('&').filter((pair) => pair !== '' && !/^(?:after|offset)=/.test(pair))
  const target = `${exchange.connection.prefix}${route.path}?${[...kept, `after=${cursor}`].join('&')}`
  return `<${target.replace(/[^\w%!$&'()*+,./:;=?@~-]/gu, encodeURIComponent)}>; rel="next"`
}

/** The response headers that a page of another origin may read. */
export function exposedHeaders(plugins: readonly Plugin[]): string {
  const added = plugins.flatMap((plugin) => plugin.exposedHeaders ?? [])
  return ['ETag', 'Link', 'Location', 'Retry-After', 'WWW-Authenticate', ...added, 'X-Request-Id'].join(', ')
}

/** The headers of every answer, even when the response phase has failed. */
export function commonHeaders(event: RequestEvent, exposed: string): Record<string, string> {
  const { id, service } = event.exchange
  const headers: Record<string, string> = {
    'x-request-id': id,
    'x-content-type-options': 'nosniff',
    vary: 'Accept',
  }
  // A shared cache would otherwise give one user's rows to the next caller.
  if (event.getParameter('user')) headers['cache-control'] = 'private'
  return service.model.cors.length === 0
    ? headers
    : { ...headers, vary: 'Accept, Origin', ...corsHeaders(event, exposed) }
}

export function addHeaders(event: AnswerEvent, exposed: string): void {
  const process = event.getProcessEvent()
  const { version, page } = process.outcome
  const headers = Object.assign(commonHeaders(process, exposed), process.outcome.headers)
  const link = page?.next && nextPage(process, page.next)
  if (link && link.length <= MAX_LINK_LENGTH) headers.link = link
  if (version !== undefined) {
    const body = event.encodedBody
    // A listener's own Response cannot be read here, so what the client asked for stands for it.
    headers.etag = etagOf(version, body ?? `${process.header('accept')} ${process.route.search} ${version}`)
    const known = process.route.operation.writes ? null : process.header('if-none-match')
    if (known !== null && typeof body === 'string' && matchesEtag(known, headers.etag)) {
      event.setNotModified()
    }
  }
  event.addHeaders(headers)
}
