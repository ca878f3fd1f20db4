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
import type { Sheet } from '../formats/xlsx/sheet.ts'
import type { Resource } from '../model/model.ts'
import { decodeData } from './decode.ts'
import { jsonRows } from './json-rows.ts'
import type { TableInput } from './record-source.ts'
import type { ReadingOptions } from './settings.ts'
import type { RowSource } from './source.ts'
import { tableRows } from './table-rows.ts'

const PIECE_BYTES = 64 * 1024
const TABLE_ENDINGS = ['.csv', '.tsv', '.tab']
const JSON_ENDINGS = ['.json', '.jsonl', '.ndjson']

const ZIP_SIGNATURE = '504b0304'
/** The container of an `.xls` file, and of an `.xlsx` file that has a password. */
const COMPOUND_FILE_SIGNATURE = 'd0cf11e0'
const ENCRYPTED_STREAM = Buffer.from('EncryptedPackage', 'utf16le')

function compoundFileError(pieces: Iterable<Uint8Array>): FormatError {
  for (const piece of pieces) {
    if (Buffer.from(piece).includes(ENCRYPTED_STREAM)) {
      return new FormatError('this workbook is protected with a password', {
        hint: 'Save a copy without one.',
      })
    }
  }
  return new FormatError('this is a workbook in the old .xls format, which cannot be read', {
    hint: 'Save it as .xlsx or as CSV.',
  })
}

/** Many programs export a web page or XML under the name `.xls`, because Excel opens those too. */
function refuseMarkup(start: string): void {
  const isHtml =
    /^\s*(?:<(?:!doctype html|!--|(?:html|head|body|meta|table|style|div)[\s>])|MIME-Version:)/i.test(start)
  if (!isHtml && !/^\s*<(?:\?xml\s|[a-z].*<\/t[dh]>)/is.test(start)) return
  const what = isHtml || /<html|<\/t[dh]>/i.test(start) ? 'a web page in HTML' : 'XML'
  throw new FormatError(`this is ${what}, and not CSV, JSON or a workbook`, {
    hint: 'If it holds a table, open it in a spreadsheet program and save it as .xlsx or as CSV.',
  })
}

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

/** A file of rows. Text is read in pieces, as often as needed, and a workbook's sheet is held in memory. */
export class DataFile implements Iterable<Uint8Array> {
  readonly #descriptor: number
  readonly #size: number
  readonly #ending: string
  #offset = 0
  #sheet: Sheet | undefined

  private constructor(descriptor: number, path: string) {
    this.#descriptor = descriptor
    this.#size = fstatSync(descriptor).size
    this.#ending = extname(path).toLowerCase()
  }

  /** `-` is standard input. That, like any pipe, can be read only once, so it is copied to a file first. */
  static async open(path: string, { sheet }: ReadingOptions = {}): Promise<DataFile> {
    const descriptor =
      path !== '-' && statSync(path).isFile()
        ? openSync(path, 'r')
        : await copyToUnlinkedFile(path === '-' ? process.stdin : createReadStream(path))
    const file = new DataFile(descriptor, path)
    try {
      await file.#loadSheet(sheet)
      return file
    } catch (error) {
      file.close()
      throw error
    }
  }

  /** How far the current reading has come, from 0 to 1. Undefined for a workbook, which is read at once. */
  get progress(): number | undefined {
    if (this.#sheet) return undefined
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

  /** Whether the file is JSON or a table is told by its ending, or else by its start. */
  read(options: ReadingOptions): { readonly json: DecodedText } | { readonly table: TableInput } {
    if (this.#sheet) return { table: this.#sheet }
    const text = decodeData(this, options)
    const [start = ''] = text
    if (start.trim() === '' && this.#size <= PIECE_BYTES) throw new FormatError('the file is empty')
    refuseMarkup(start)
    const looksLikeJson = /^\s*(?:\{|\[\s*[{\]])/.test(start)
    const isJson =
      JSON_ENDINGS.includes(this.#ending) || (looksLikeJson && !TABLE_ENDINGS.includes(this.#ending))
    return isJson ? { json: text } : { table: text }
  }

  rows(resource: Resource, options: ReadingOptions): RowSource {
    const content = this.read(options)
    if ('json' in content) return jsonRows(content.json, resource, options)
    return tableRows(content.table, resource, options)
  }

  close(): void {
    closeSync(this.#descriptor)
  }

  async #loadSheet(name: string | undefined): Promise<void> {
    const [head = new Uint8Array()] = this
    const signature = Buffer.from(head.subarray(0, 4)).toString('hex')
    if (signature === COMPOUND_FILE_SIGNATURE) throw compoundFileError(this)
    if (signature === ZIP_SIGNATURE) {
      const { readSheet } = await import('../formats/xlsx/read.ts')
      this.#sheet = await readSheet(this.#descriptor, name)
    } else if (name !== undefined) {
      throw new FormatError('this is not a workbook, so it has no sheets', { hint: 'Leave out --sheet.' })
    }
  }
}
