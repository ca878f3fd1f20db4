import { HttpError, isHttpError } from '../controller/http-error.ts'
import type { Exchange } from './exchange.ts'

function tooLarge(limit: number): HttpError {
  return new HttpError(413, `The body is larger than the limit of ${limit} bytes (limits.bodyBytes).`, {
    code: 'limit_exceeded',
  })
}

/** A body of unknown length is counted as it comes. */
async function readStream(body: ReadableStream<Uint8Array> | null, limit: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let size = 0
  // Cancelling would close the socket before the client has heard why.
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length
    if (size > limit) throw tooLarge(limit)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** The bytes of a request's body, within the limits of size and time. */
export async function readBody(request: Request, exchange: Exchange): Promise<Uint8Array> {
  const limit = exchange.service.model.limits.bodyBytes
  const length = request.headers.get('content-length')
  if (Number(length) > limit) throw tooLarge(limit)
  const encoding = request.headers.get('content-encoding')
  if (encoding && encoding.toLowerCase() !== 'identity') {
    throw new HttpError(415, 'Send the body without a Content-Encoding.', {
      headers: { 'accept-encoding': 'identity' },
    })
  }
  try {
    if (length === null) return await exchange.inTime(readStream(request.body, limit), 408)
    const bytes = new Uint8Array(await exchange.inTime(request.arrayBuffer(), 408))
    if (bytes.length > limit) throw tooLarge(limit)
    return bytes
  } catch (cause) {
    if (isHttpError(cause)) throw cause
    throw new HttpError(400, 'The body could not be read to its end.', { code: 'malformed_body', cause })
  }
}
