import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { DEFAULT_LIMITS, type Limits } from './document.ts'
import { FormatError } from './error.ts'

const CHUNK_BYTES = 64 * 1024
const MIB = 1024 * 1024

export function tooLarge(maxBytes: number): FormatError {
  const size = maxBytes % MIB === 0 ? `${maxBytes / MIB} MiB` : `${maxBytes} bytes`
  return new FormatError(`the file is larger than the limit of ${size}`, { code: 'limit', limit: 'maxBytes' })
}

/** The bytes of a file, up to the limit. A pipe has no size, so its bytes are counted as they come. */
export function readBytes(path: string | URL, { maxBytes = DEFAULT_LIMITS.maxBytes }: Limits = {}): Buffer {
  const file = openSync(path, 'r')
  try {
    const { size } = fstatSync(file)
    const chunks: Buffer[] = []
    let total = 0
    while (Math.max(size, total) <= maxBytes) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK_BYTES))
      const length = readSync(file, chunk)
      if (length === 0) return Buffer.concat(chunks)
      chunks.push(chunk.subarray(0, length))
      total += length
    }
    throw tooLarge(maxBytes)
  } finally {
    closeSync(file)
  }
}

/** A file as messages name it. */
export function fileName(path: string | URL): string {
  return typeof path === 'string' ? path : fileURLToPath(path)
}
