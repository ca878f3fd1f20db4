import type { IncomingMessage, ServerResponse } from 'node:http'
import { getRequestListener, type HttpBindings } from '@hono/node-server'
import type { Refusal } from '../http/answer.ts'
import { answer, refuse } from '../http/answer.ts'
import type { Connection } from '../pipeline/exchange.ts'
import type { Kernel } from '../pipeline/kernel.ts'
import { keepHostHeaders } from './mount/host-headers.ts'
import { TickBatcher } from './tick-batcher.ts'
import { isStillSending, refuseUpload } from './unread-body.ts'

export type Listener = (incoming: IncomingMessage, outgoing: ServerResponse) => Promise<void>

export interface ListenerOptions {
  connectionOf(incoming: IncomingMessage): Connection
  /** Whether each answer must now be the last on its connection. */
  isClosing?(): boolean
  /** Replaces the global `Request` and `Response` with lighter ones, which is twice as fast. */
  readonly replaceGlobals?: boolean | undefined
}

export const BAD_TARGET: Refusal = {
  status: 400,
  message:
    'The Host header is missing or malformed, or the path has a backslash or an encoded "." or ".." segment.',
}

export function sendRefusal(kernel: Kernel, outgoing: ServerResponse, refusal: Refusal): void {
  const { status, headers, body } = refuse(kernel, refusal)
  outgoing.writeHead(status, headers).end(body)
}

/** Answers Node's requests through the pipeline. */
export function createListener(kernel: Kernel, options: ListenerOptions): Listener {
  const { connectionOf, isClosing, replaceGlobals = false } = options
  const requests = new TickBatcher()

  async function respond(request: Request, { incoming, outgoing }: HttpBindings): Promise<Response> {
    const connection = connectionOf(incoming)
    await requests.wait()
    const response = keepHostHeaders(await answer(kernel, request, connection), outgoing)
    if (isClosing?.()) outgoing.shouldKeepAlive = false
    return isStillSending(incoming) && response.status >= 400
      ? refuseUpload(response, incoming, outgoing)
      : response
  }

  return getRequestListener((request, bindings) => respond(request, bindings as HttpBindings), {
    overrideGlobalObjects: replaceGlobals,
    // HTTP/1.0 needs no Host header, and the health checks of some load balancers use it.
    hostname: 'localhost',
    errorHandler() {
      const { body, ...init } = refuse(kernel, BAD_TARGET)
      return new Response(body, init)
    },
  })
}
