import {
  closeSync,
  createReadStream,
  createWriteStream,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { DecodedText } from '../formats/csv/encoding.ts'
import { FormatError } from '../formats/error.ts'
import type { Resource } from '../model/model.ts'
import { csvRows } from './csv-rows.ts'
import { jsonRows } from './json-rows.ts'
import { decodeData, type ReadingOptions, type RowSource } from './source.ts'

const PIECE_BYTES = 64 * 1024
const TABLE_ENDINGS = ['.csv', '.tsv', '.tab']
const JSON_ENDINGS = ['.json', '.jsonl', '.ndjson']

/** A file that is read in pieces, as often as needed. */
export class DataFile implements Iterable<Uint8Array> {
  readonly #descriptor: number
  readonly #size: number
  readonly #ending: string
  readonly #scratch: string | undefined
  #offset = 0

  private constructor(path: string, ending: string, scratch?: string) {
    this.#descriptor = openSync(path, 'r')
    this.#size = statSync(path).size
    this.#ending = ending.toLowerCase()
    this.#scratch = scratch
  }

  /** `-` is standard input. That, like any pipe, can be read only once, so it is copied to a file first. */
  static async open(path: string): Promise<DataFile> {
    if (path !== '-' && statSync(path).isFile()) return new DataFile(path, extname(path))
    const scratch = mkdtempSync(join(tmpdir(), 'kairos-'))
    const copy = join(scratch, 'data')
    try {
      await pipeline(path === '-' ? process.stdin : createReadStream(path), createWriteStream(copy))
      return new DataFile(copy, extname(path), scratch)
    } catch (error) {
      rmSync(scratch, { recursive: true, force: true })
      throw error
    }
  }

  /** How far the current reading has come, from 0 to 1. */
  get progress(): number {
    return this.#size === 0 ? 1 : this.#offset / this.#size
  }

  *[Symbol.iterator](): Generator<Uint8Array> {
    const buffer = Buffer.allocUnsafe(PIECE_BYTES)
    for (let offset = 0; ; ) {
      const length = readSync(this.#descriptor, buffer, 0, PIECE_BYTES, offset)
      if (length === 0) return
      offset += length
      this.#offset = offset
      yield buffer.subarray(0, length)
    }
  }

  /** The text, and whether it is JSON or a table, by the file's ending or else by its start. */
  decode(options: ReadingOptions): { text: DecodedText; isJson: boolean } {
    const text = decodeData(this, options)
    const [start = ''] = text
    if (start.trim() === '' && this.#size <= PIECE_BYTES) throw new FormatError('the file is empty')
    const looksLikeJson = /^\s*(?:\{|\[\s*[{\]])/.test(start)
    const isJson =
      JSON_ENDINGS.includes(this.#ending) || (looksLikeJson && !TABLE_ENDINGS.includes(this.#ending))
    return { text, isJson }
  }

  rows(resource: Resource, options: ReadingOptions): RowSource {
    const { text, isJson } = this.decode(options)
    return (isJson ? jsonRows : csvRows)(text, resource, options)
  }

  close(): void {
    closeSync(this.#descriptor)
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true })
  }
}
