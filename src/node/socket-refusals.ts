import { type Server, type ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Refusal } from '../http/answer.ts'
import { refuse } from '../http/answer.ts'
import type { Kernel } from '../pipeline/kernel.ts'
import { LINGER_MS } from './unread-body.ts'

/** Room for the longest URL that the router takes, and for the other headers. */
export const MAX_HEADER_BYTES = 96 * 1024

function refusalOf(code: string | undefined, { model }: Kernel): Refusal | undefined {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
    const message = `The request did not arrive within ${model.limits.requestSeconds} s (limits.requestSeconds).`
    return { status: 408, code: 'timeout', message }
  }
  if (code === 'HPE_HEADER_OVERFLOW') {
    const message = `The URL and the headers are larger than the limit of ${MAX_HEADER_BYTES} bytes.`
    return { status: 431, code: 'limit_exceeded', message }
  }
  if (!code?.startsWith('HPE_')) return undefined
  const message =
    code === 'HPE_INVALID_METHOD' ? 'The method is none that HTTP has.' : 'This is not well-formed HTTP.'
  return { status: 400, code: 'malformed_request', message }
}

/** Sends a problem document where Node would send an empty error response, or just close the socket. */
export function refuseOnSockets(server: Server, kernel: Kernel): void {
  const refused = new WeakSet<Duplex>()

  function send(socket: Duplex, refusal: Refusal | undefined): void {
    // The parser reports the error again for each further chunk.
    if (refused.has(socket)) return
    const current = (socket as { _httpMessage?: ServerResponse })._httpMessage
    if (!refusal || !socket.writable || current?.headersSent) {
      socket.destroy()
      return
    }
    refused.add(socket)
    const finish = () => {
      const { status, headers, body } = refuse(kernel, refusal)
      const fields = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
      // Reading goes on for a while, so that a client that is still writing is not reset.
      socket.end(
        `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${fields.join('')}connection: close\r\n\r\n${body}`,
      )
      const timer = setTimeout(() => socket.destroy(), refusal.status === 408 ? 100 : LINGER_MS)
      socket.once('close', () => clearTimeout(timer)).resume()
    }
    // An earlier pipelined request may be writing to the database, and must get its response first.
    if (current?.req.complete) current.once('close', () => socket.writable && finish())
    else finish()
  }

  server.on('clientError', (error: NodeJS.ErrnoException, socket) =>
    send(socket, refusalOf(error.code, kernel)),
  )
  server.on('connect', (_request, socket) => {
    socket.on('error', () => socket.destroy())
    send(socket, { status: 400, message: 'This server is no proxy, and does not take CONNECT.' })
  })
}
