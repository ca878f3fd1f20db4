import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Kernel } from '../pipeline/kernel.ts'
import { kernelOf, prefixOf } from '../rest/api.ts'
import type { Api } from '../rest/types.ts'
import { bind, DEFAULT_HOST, DEFAULT_PORT, isLoopback, ListenError, urlOf } from './address.ts'
import { GracefulServer } from './graceful-server.ts'
import { BAD_TARGET, createListener, sendRefusal } from './listener.ts'
import { MAX_HEADER_BYTES, refuseOnSockets } from './socket-refusals.ts'

/** Options of `listen`. */
export interface ListenOptions {
  /** 3000 by default; 0 picks a free one. */
  readonly port?: number
  /** 127.0.0.1 by default. An API without `auth` can have only a loopback address. */
  readonly host?: string
}

/** A server that is listening. */
export interface Listening {
  /** Such as `http://127.0.0.1:3000`. */
  readonly url: string
  /** Stops listening, and resolves once the open requests are answered. The API stays open. */
  close(): Promise<void>
}

/** Longer than load balancers keep an idle connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 72_000
/** Lets the pipeline's timeout, whose message is more helpful, fire before the socket's. */
const MARGIN_MS = 1000
const LONGEST_TIMER_MS = 2 ** 31 - 1

const requestMsOf = ({ limits }: Kernel['model']) =>
  Math.ceil(Math.min(limits.requestSeconds * 1000, LONGEST_TIMER_MS / 4))

/** The longest that a server takes to close. */
export const stopMsOf = (model: Kernel['model']): number => requestMsOf(model) + MARGIN_MS

export function checkHost({ auth }: Kernel['model'], host: string): void {
  if (auth !== undefined || isLoopback(host)) return
  throw new ListenError(
    `This API has no auth, so it listens only on loopback, and not on ${JSON.stringify(host)}. Set auth in the API file; "auth: none" opens it to everyone.`,
  )
}

function isForwarded({ headers }: IncomingMessage): boolean {
  for (const name in headers) if (name === 'forwarded' || name.startsWith('x-forwarded-')) return true
  return false
}

function createServer(requestMs: number): GracefulServer {
  const server = new GracefulServer({
    maxHeaderSize: MAX_HEADER_BYTES,
    headersTimeout: requestMs,
    requestTimeout: requestMs + MARGIN_MS,
    connectionsCheckingInterval: Math.min(250, requestMs),
    keepAliveTimeout: KEEP_ALIVE_MS,
    requireHostHeader: false,
  })
  // This timeout disconnects a client that never reads its response.
  return server.setTimeout(2 * (requestMs + MARGIN_MS))
}

/** Like `listen`, but can also replace globals, which only the owner of the process should do. */
export async function startServer(
  api: object,
  { port = DEFAULT_PORT, host = DEFAULT_HOST, replaceGlobals }: ListenOptions & { replaceGlobals?: boolean },
): Promise<Listening> {
  const kernel = kernelOf(api)
  const prefix = prefixOf(api)
  const { auth, limits } = kernel.model
  checkHost(kernel.model, host)
  const localOnly = auth === undefined
  const server = createServer(requestMsOf(kernel.model))
  const listener = createListener(kernel, {
    replaceGlobals,
    isClosing: () => server.isStopping,
    connectionOf: (incoming) => ({
      prefix,
      address: incoming.socket.remoteAddress,
      localOnly,
      isForwarded: localOnly && isForwarded(incoming),
    }),
  })

  function onRequest(incoming: IncomingMessage, outgoing: ServerResponse): void {
    if (incoming.headers.host || incoming.httpVersion === '1.0') void listener(incoming, outgoing)
    else sendRefusal(kernel, outgoing, BAD_TARGET)
  }

  server.on('request', onRequest)
  server.on('checkContinue', (incoming, outgoing) => {
    if (Number(incoming.headers['content-length'] ?? 0) <= limits.bodyBytes) outgoing.writeContinue()
    onRequest(incoming, outgoing)
  })
  server.on('checkExpectation', (_incoming, outgoing) => {
    sendRefusal(kernel, outgoing, { status: 417, message: 'The only Expect that is known is 100-continue.' })
  })
  refuseOnSockets(server, kernel)

  const url = urlOf(await bind(server, port, host))
  server.on('error', (err) => kernel.logger.error({ err }, 'A connection could not be accepted'))
  return { url, close: () => server.stop(stopMsOf(kernel.model)) }
}

/** Serves an API with the limits and the safe defaults of `kairos serve`. */
export function listen<All>(api: Api<All>, { port, host }: ListenOptions = {}): Promise<Listening> {
  return startServer(api, { port, host })
}
