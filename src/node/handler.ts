import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Connection } from '../pipeline/exchange.ts'
import { kernelOf, prefixOf } from '../rest/api.ts'
import { normalPrefix } from '../rest/create-api.ts'
import type { Api } from '../rest/types.ts'
import { createListener, sendRefusal } from './listener.ts'
import { addRoutes, type FastifyReply, type FastifyRequest, isFastify, takeOver } from './mount/fastify.ts'
import { restoreBody } from './mount/parsed-body.ts'
import { type Hosted, locate } from './mount/prefix.ts'

/** Options of `createHandler`. */
export interface HandlerOptions {
  /** The path that clients find the API under. Express and Fastify tell it themselves. */
  readonly prefix?: string
}

/** A request listener for `node:http`, a middleware for Express, and a plugin or route handler for Fastify. */
export type Handler = (request: object, response: object, next?: () => void) => void

/** Makes an API part of another server, which stays in charge of who can reach it. */
export function createHandler<All>(api: Api<All>, options: HandlerOptions = {}): Handler {
  const kernel = kernelOf(api)
  const prefix = options.prefix === undefined ? prefixOf(api) : normalPrefix(options.prefix)
  const connections = new WeakMap<IncomingMessage, Connection>()
  const listener = createListener(kernel, {
    connectionOf: (incoming) => connections.get(incoming) as Connection,
  })

  function handle(
    incoming: IncomingMessage,
    outgoing: ServerResponse,
    hosted: Hosted,
    next?: () => void,
  ): void {
    const { url = '/' } = incoming
    const place = locate(url, hosted, prefix)
    if (!place) {
      if (next) next()
      else sendRefusal(kernel, outgoing, { status: 404, message: `The API is under ${prefix}.` })
      return
    }
    const refusal = restoreBody(incoming, hosted.body, kernel)
    if (refusal) {
      sendRefusal(kernel, outgoing, refusal)
      return
    }

    connections.set(incoming, {
      prefix: place.prefix,
      isStripped: true,
      address: incoming.socket.remoteAddress,
    })
    // The listener reads the URL synchronously. It is then restored for the host's own log.
    incoming.url = place.url
    void listener(incoming, outgoing)
    incoming.url = url
  }

  function handleFastify(
    request: FastifyRequest,
    reply: FastifyReply,
    path = request.routeOptions.url,
  ): void {
    handle(request.raw, takeOver(reply), { body: request.body, route: { path } })
  }

  return function kairos(request, response, next) {
    if (isFastify(request)) {
      addRoutes(request, kernel, request.prefix ? '' : prefix, handleFastify)
      next?.()
    } else if ('hijack' in response) {
      handleFastify(request as FastifyRequest, response as FastifyReply)
    } else {
      handle(request as IncomingMessage, response as ServerResponse, request, next)
    }
  }
}
