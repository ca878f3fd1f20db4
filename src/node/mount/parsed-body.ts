import type { IncomingMessage } from 'node:http'
import type { Refusal } from '../../http/answer.ts'
import type { Kernel } from '../../pipeline/kernel.ts'

const ROUNDED: Refusal = {
  status: 400,
  code: 'malformed_body',
  message: 'A number in the body has too many digits to reach this API unchanged. Send it as a string.',
}
const TOO_DEEP: Refusal = {
  status: 400,
  code: 'limit_exceeded',
  message: 'The body nests too deeply (limits.depth).',
}
const LOST: Refusal = { status: 500, code: 'internal_error', message: 'The body did not reach the API.' }

/** From 1e21 up, JSON writes a number with an exponent, so it cannot be mistaken for an exact integer. */
function wasRounded(value: unknown): boolean {
  if (typeof value !== 'number') return false
  return !Number.isFinite(value) || (Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e21)
}

function bytesOf(body: unknown): Buffer | Refusal {
  if (typeof body === 'string' || body instanceof Uint8Array) return Buffer.from(body)
  let isRounded = false
  try {
    const text = JSON.stringify(body, (_key, value) => {
      isRounded ||= wasRounded(value)
      return value
    })
    return isRounded ? ROUNDED : Buffer.from(text)
  } catch {
    return TOO_DEEP
  }
}

/** The host has decoded the text, so the charset that the client named no longer describes the bytes. */
function declareUtf8(incoming: IncomingMessage): void {
  const given = incoming.headers['content-type']
  if (given === undefined) return
  const type = `${given.replace(/;\s*charset\s*=\s*(?:"[^"]*"|[^;]*)/gi, '')}; charset=utf-8`
  incoming.headers['content-type'] = type
  // The adapter reads this header from the raw list.
  incoming.rawHeaders = incoming.rawHeaders.map((value, index, all) =>
    index % 2 === 1 && all[index - 1]?.toLowerCase() === 'content-type' ? type : value,
  )
}

/** Where the host has read the body, as `express.json()` does, this puts it back as the adapter's `rawBody`. */
export function restoreBody(
  incoming: IncomingMessage & { rawBody?: unknown },
  body: unknown,
  { logger }: Kernel,
): Refusal | undefined {
  if (!incoming.readableDidRead) return undefined
  const kept = incoming.rawBody ?? body
  if (kept === undefined) {
    logger.error(
      {},
      'The host has read the body and not kept it. In Fastify, use app.register(handler, { prefix }).',
    )
    return LOST
  }
  const bytes = bytesOf(kept)
  if (!Buffer.isBuffer(bytes)) return bytes
  incoming.rawBody = bytes
  // The host has already decompressed the body.
  delete incoming.headers['content-encoding']
  if (!(kept instanceof Uint8Array)) declareUtf8(incoming)
  return undefined
}
