import {
  closeSync,
  createReadStream,
  fstatSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import type { DecodedText } from '../formats/csv/encoding.ts'
import { FormatError } from '../formats/error.ts'
import type { Resource } from '../model/model.ts'
import { csvRows } from './csv-rows.ts'
import { decodeData } from './decode.ts'
import { jsonRows } from './json-rows.ts'
import type { ReadingOptions } from './settings.ts'
import type { RowSource } from './source.ts'

const PIECE_BYTES = 64 * 1024
const TABLE_ENDINGS = ['.csv', '.tsv', '.tab']
const JSON_ENDINGS = ['.json', '.jsonl', '.ndjson']

/** The first bytes of a ZIP file, which is what `.xlsx` and `.ods` are, and of an `.xls`. */
const WORKBOOK_STARTS = ['504b0304', 'd0cf11e0']

/** The descriptor of a file with no name, which leaves nothing behind however the process ends. */
async function copyToUnlinkedFile(stream: AsyncIterable<Uint8Array>): Promise<number> {
  const path = join(tmpdir(), `kairos-${crypto.randomUUID()}`)
  const descriptor = openSync(path, 'wx+', 0o600)
  try {
    rmSync(path)
    for await (const piece of stream) writeFileSync(descriptor, piece)
    return descriptor
  } catch (error) {
    closeSync(descriptor)
    throw error
  }
}

/** A file that is read in pieces, as often as needed. */
export class DataFile implements Iterable<Uint8Array> {
  readonly #descriptor: number
  readonly #size: number
  readonly #ending: string
  #offset = 0

  private constructor(descriptor: number, path: string) {
    this.#descriptor = descriptor
    this.#size = fstatSync(descriptor).size
    this.#ending = extname(path).toLowerCase()
  }

  /** `-` is standard input. That, like any pipe, can be read only once, so it is copied to a file first. */
  static async open(path: string): Promise<DataFile> {
    if (path !== '-' && statSync(path).isFile()) return new DataFile(openSync(path, 'r'), path)
    return new DataFile(await copyToUnlinkedFile(path === '-' ? process.stdin : createReadStream(path)), path)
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
    const [head = []] = this
    if (WORKBOOK_STARTS.includes(Buffer.from(head.slice(0, 4)).toString('hex'))) {
      throw new FormatError('this is a workbook or an archive, not text', { hint: 'Save the sheet as CSV.' })
    }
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
  }
}
