import { TextDecoder } from 'node:util'
import { FormatError, faultAt } from './error.ts'

const SAVE_AS_UTF8 = 'Save it as UTF-8.'

const BYTE_ORDER_MARKS = { efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' }
const NOT_READABLE = {
  fffe0000: 'UTF-32',
  '0000feff': 'UTF-32',
  '2b2f7638': 'UTF-7',
  '1f8b08': 'a gzip archive',
  '504b0304': 'a zip archive or a workbook',
}

function bySignature(head: Uint8Array, table: Record<string, string>): string | undefined {
  const start = Buffer.from(head.subarray(0, 4)).toString('hex')
  return Object.entries(table).find(([signature]) => start.startsWith(signature))?.[1]
}

function refuse(what: string): FormatError {
  return new FormatError(`this is ${what}, not UTF-8 or UTF-16 text`, {
    code: 'encoding',
    hint: SAVE_AS_UTF8,
  })
}

/** Detects UTF-16 without a byte-order mark, by the zero bytes in its ASCII characters. */
function detectByZeroBytes(head: Uint8Array): string | undefined {
  const sample = head.subarray(0, 512)
  if (!sample.includes(0)) return undefined
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length
  const [even, odd] = [zeros(0), zeros(1)]
  if (even + odd > sample.length * 0.6)
    throw refuse(even + odd < sample.length * 0.8 ? 'UTF-32' : 'binary data')
  if (Math.abs(even - odd) < sample.length / 16) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/**
 * The encoding of a text that starts with these bytes, as `TextDecoder` names it. A byte-order mark comes
 * first, then the given `charset`.
 */
export function detectEncoding(head: Uint8Array, charset?: string): string {
  const unreadable = bySignature(head, NOT_READABLE)
  if (unreadable) throw refuse(unreadable)
  const marked = bySignature(head, BYTE_ORDER_MARKS)
  if (marked) return marked
  if (charset === undefined) return detectByZeroBytes(head) ?? 'utf-8'
  if (/^utf-?16$/i.test(charset)) return detectByZeroBytes(head) ?? 'utf-16be'
  try {
    return new TextDecoder(charset).encoding
  } catch {
    throw new FormatError(`the encoding ${JSON.stringify(charset)} is not supported`, {
      code: 'encoding',
      hint: SAVE_AS_UTF8,
    })
  }
}

function decode(bytes: Uint8Array, encoding: string, fatal: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal })
  if (encoding === 'utf-8') return decoder.decode(bytes)
  // Unless it streams, Node reads Windows-1252 as Latin-1, and loses the euro sign and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

function undecodable(bytes: Uint8Array, encoding: string): FormatError {
  const text = decode(bytes, encoding, false)
  const likely = encoding === 'utf-8' ? '; it may be Windows-1252, Latin-1 or another legacy encoding' : ''
  return faultAt(
    { text, offset: Math.max(0, text.indexOf('\ufffd')) },
    `the text is not valid ${encoding.toUpperCase()}${likely}`,
    { code: 'encoding', hint: SAVE_AS_UTF8 },
  )
}

/** Bytes as text, without a byte-order mark. What cannot be decoded rightly is refused, never garbled. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  const encoding = startsAsAscii(bytes) && charset === undefined ? 'utf-8' : detectEncoding(bytes, charset)
  try {
    return encoding === 'utf-8' ? utf8.decode(bytes) : decode(bytes, encoding, true)
  } catch {
    throw undecodable(bytes, encoding)
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** Lets a typical JSON request body skip encoding detection. */
function startsAsAscii(bytes: Uint8Array): boolean {
  return (bytes[0] === 0x7b || bytes[0] === 0x5b) && bytes[1] !== 0
}

/** Removes the byte-order mark from text that is already decoded. */
export function withoutMark(text: string): string {
  if (typeof text !== 'string') throw new TypeError('Expected text. To read a file, call loadFromFile(path).')
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}
