import type { Writable } from 'node:stream'

/** A pipe keeps a write of up to 4,096 bytes in one piece, so the lines of workers do not mix. */
const CHUNK_LENGTH = 4000
const DELAY_MS = 5
const MAX_WAITING_CHUNKS = 2000

/**
 * Writes the lines of a few milliseconds together, which saves a system call for each request. Where nobody
 * reads the log, it drops lines, since to wait would stop the server and to keep them would fill its memory.
 */
export class LogStream {
  readonly #target: Writable
  readonly #onDropped: (lines: number) => void
  readonly #chunks: string[] = []
  #isFlushing = false
  #dropped = 0

  constructor(target: Writable, onDropped: (lines: number) => void) {
    this.#target = target
    this.#onDropped = onDropped
    // The reader has gone, and there is nowhere to say so.
    target.on('error', () => {})
    process.once('exit', () => this.#chunks.length > 0 && target.write(this.#chunks.join('')))
  }

  write(line: string): void {
    const chunks = this.#chunks
    const last = chunks.at(-1)
    if (last !== undefined && last.length + line.length <= CHUNK_LENGTH)
      chunks[chunks.length - 1] = last + line
    else if (chunks.length < MAX_WAITING_CHUNKS) chunks.push(line)
    else this.#dropped++
    if (this.#isFlushing) return
    this.#isFlushing = true
    setTimeout(this.#flush, DELAY_MS)
  }

  readonly #flush = (): void => {
    const chunk = this.#chunks.shift()
    if (chunk !== undefined) {
      this.#target.write(chunk, this.#flush)
      return
    }
    const dropped = this.#dropped
    this.#isFlushing = false
    this.#dropped = 0
    if (dropped > 0) this.#onDropped(dropped)
  }
}
