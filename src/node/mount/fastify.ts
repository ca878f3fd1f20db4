import { type IncomingMessage, METHODS, type OutgoingHttpHeaders, type ServerResponse } from 'node:http'
import type { Kernel } from '../../pipeline/kernel.ts'

// These are the only parts of Fastify that are used, so the package depends on neither it nor its types.

export interface FastifyRequest {
  readonly raw: IncomingMessage
  readonly body: unknown
  readonly routeOptions: { readonly url?: string }
}

export interface FastifyReply {
  readonly raw: ServerResponse
  hijack(): unknown
  getHeaders(): OutgoingHttpHeaders
}

type RouteHandler = (request: FastifyRequest, reply: FastifyReply, pattern?: string) => void

interface Fastify {
  readonly prefix: string
  readonly supportedMethods?: readonly string[]
  addHttpMethod(method: string, options: { hasBody: boolean }): unknown
  removeAllContentTypeParsers(): unknown
  addContentTypeParser(type: string, parser: () => Promise<void>): unknown
  all(path: string, handler: RouteHandler): unknown
}

export const isFastify = (value: object): value is Fastify => 'addContentTypeParser' in value

function unusualMethods({ endpoints }: Kernel): Set<string> {
  const operations = [...endpoints.values()].flatMap(({ operations }) => [...operations.values()])
  const methods = operations.map(({ method }) => method)
  return new Set(methods.filter((method) => METHODS.includes(method)))
}

/** Sends all that is under the plugin's prefix and `path` to the handler, with the body unread. */
export function addRoutes(app: Fastify, kernel: Kernel, path: string, handler: RouteHandler): void {
  for (const method of unusualMethods(kernel)) {
    // Fastify 4 has a fixed list of methods.
    if (app.supportedMethods?.includes(method) === false) app.addHttpMethod(method, { hasBody: false })
  }
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', async () => {})
  for (const route of [path || '/', `${path}/*`]) {
    app.all(route, (request, reply) => handler(request, reply, `${app.prefix}${path}/*`))
  }
}

/** Hijacks the reply, and keeps the headers that Fastify's hooks have set. */
export function takeOver(reply: FastifyReply): ServerResponse {
  reply.hijack()
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    if (value !== undefined) reply.raw.setHeader(name, value)
  }
  return reply.raw
}
