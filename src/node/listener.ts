import type { IncomingMessage, ServerResponse } from 'node:http'
import { getRequestListener, type HttpBindings } from '@hono/node-server'
import type { Refusal } from '../http/answer.ts'
import { answer, refuse } from '../http/answer.ts'
import type { Connection } from '../pipeline/exchange.ts'
import type { Kernel } from '../pipeline/kernel.ts'
import { Gatherer } from './gatherer.ts'
import { isStillSending, refuseUpload } from './unread-body.ts'

export type Listener = (incoming: IncomingMessage, outgoing: ServerResponse) => Promise<void>

export interface ListenerOptions {
  connectionOf(incoming: IncomingMessage): Connection
  /** Whether each answer must now be the last on its connection. */
  isClosing?(): boolean
  /** Puts a lighter `Request` and `Response` in the place of the global ones, which is twice as fast. */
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
  const requests = new Gatherer()

  async function respond(request: Request, { incoming, outgoing }: HttpBindings): Promise<Response> {
    const connection = connectionOf(incoming)
    await requests.wait()
    const response = await answer(kernel, request, connection)
    if (isClosing?.()) outgoing.shouldKeepAlive = false
    return isStillSending(incoming) && response.status >= 400
      ? refuseUpload(response, incoming, outgoing)
      : response
  }

  return getRequestListener((request, bindings) => respond(request, bindings as HttpBindings), {
    overrideGlobalObjects: replaceGlobals,
    // For HTTP/1.0, which needs no Host. The health checks of some load balancers speak it.
    hostname: 'localhost',
    errorHandler() {
      const { body, ...init } = refuse(kernel, BAD_TARGET)
      return new Response(body, init)
    },
  })
}
