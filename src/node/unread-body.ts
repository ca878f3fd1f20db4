import type { IncomingMessage, ServerResponse } from 'node:http'
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'

/** How long a refused client may go on sending: in total, and between two chunks. */
export const LINGER_MS = 5000
const PAUSE_MS = 500

export function isStillSending({ complete, headers }: IncomingMessage): boolean {
  return complete === false && (Number(headers['content-length']) > 0 || 'transfer-encoding' in headers)
}

/** Drains the rest of a body, and returns whether it ended in time. */
function discard(incoming: IncomingMessage): Promise<boolean> {
  if (incoming.readableEnded || incoming.destroyed) return Promise.resolve(incoming.complete)
  return new Promise((resolve) => {
    const stop = () => {
      clearTimeout(pause)
      clearTimeout(linger)
      resolve(incoming.complete)
    }
    const pause = setTimeout(stop, PAUSE_MS)
    const linger = setTimeout(stop, LINGER_MS)
    // Whoever was reading the body has given up, and must not collect any more of it.
    incoming.removeAllListeners('data')
    incoming
      .on('data', () => pause.refresh())
      .once('end', stop)
      .once('close', stop)
      .resume()
  })
}

/**
 * Sends a refusal at once, but ends it only after the upload. Closing a socket that has unread bytes resets
 * the connection, and the client would get that error in place of the answer.
 */
export async function refuseUpload(
  response: Response,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<Response> {
  const body = Buffer.from(await response.arrayBuffer())
  for (const name of response.headers.keys()) outgoing.removeHeader(name)
  for (const [name, value] of response.headers) outgoing.appendHeader(name, value)
  outgoing.setHeader('content-length', body.length).writeHead(response.status).write(body)
  const { socket } = incoming
  const isComplete = await discard(incoming)
  outgoing.end(() => isComplete || socket.destroy())
  return RESPONSE_ALREADY_SENT
}
