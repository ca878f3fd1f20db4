import { Zip, ZipPassThrough } from 'fflate'
import { parseCellRef } from 'hucre'
import { type Entry, fromFdPromise, type ZipFile } from 'yauzl'
import { FormatError } from '../error.ts'

/** The workbook library holds a whole sheet in memory, which takes about twenty times the size of its XML. */
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024
const MAX_ENTRIES = 10_000
/** The library fills each row up to its last cell, so a few cells far to the right can take all memory. */
const MAX_CELLS = 20_000_000
const FAR_CELL = /\sr\s*=\s*["']([a-z]{2,}\d+)/gi

const XML_PART = /\.(?:xml|rels)$/i
/** Parts that hold no cells, and that can be larger than all the sheets. */
const UNNEEDED_PART = /(?:^|\/)(?:calcChain\.xml|(?:drawings|charts|pivotCache|externalLinks|customXml)\/)/

const OTHER_FORMATS = new Map([
  ['xl/workbook.bin', 'a binary .xlsb workbook'],
  ['content.xml', 'an OpenDocument file'],
  ['Index/Document.iwa', 'a Numbers file'],
])

export const tooLarge = (limit: string) =>
  new FormatError(`the workbook unpacks to more than the limit of ${limit}`, {
    code: 'limit',
    hint: 'Save the sheet as CSV, which can be of any size.',
  })

/** Counts the cells that the rows of a part span, as far as they reach past column Z. */
class CellCounter {
  cells = 0
  #row = -1
  #column = 0

  add(xml: Buffer): void {
    for (const [, reference = ''] of xml.toString('latin1').matchAll(FAR_CELL)) {
      const { row, col } = parseCellRef(reference)
      if (row !== this.#row) [this.#row, this.#column] = [row, 0]
      this.cells += Math.max(0, col - this.#column)
      this.#column = Math.max(col, this.#column)
    }
  }
}

async function neededEntries(archive: ZipFile): Promise<Entry[]> {
  if (archive.entryCount > MAX_ENTRIES) throw tooLarge(`${MAX_ENTRIES} files`)
  const entries: Entry[] = []
  for await (const entry of archive.eachEntry()) entries.push(entry)
  const names = entries.map(({ fileName }) => fileName)
  const other = names.map((name) => OTHER_FORMATS.get(name)).find(Boolean)
  if (other) {
    throw new FormatError(`this is ${other}, which cannot be read`, { hint: 'Save it as .xlsx or as CSV.' })
  }
  if (!names.some((name) => name.startsWith('xl/'))) {
    throw new FormatError('this is a ZIP archive, and not a workbook', {
      hint: 'Unpack it, and name the file that has the rows.',
    })
  }
  return entries.filter(({ fileName }) => XML_PART.test(fileName) && !UNNEEDED_PART.test(fileName))
}

/**
 * Copies the XML parts of a workbook into an archive that is not compressed. The limit is checked against the
 * bytes that really come out, because an archive can declare any size. The workbook library is given only
 * the copy, so it has nothing left to inflate.
 */
export async function unpackWorkbook(
  descriptor: number,
): Promise<{ bytes: Uint8Array; workbookXml: string }> {
  const archive = await fromFdPromise(descriptor, { validateEntrySizes: false })
  const chunks: Uint8Array[] = []
  const copy = new Zip((error, chunk) => {
    if (error) throw error
    chunks.push(chunk)
  })
  const workbookChunks: Uint8Array[] = []
  let unpacked = 0
  for (const entry of await neededEntries(archive)) {
    const part = new ZipPassThrough(entry.fileName)
    const counter = new CellCounter()
    copy.add(part)
    for await (const chunk of await archive.openReadStreamPromise(entry)) {
      unpacked += chunk.length
      if (unpacked > MAX_UNPACKED_BYTES) throw tooLarge(`${MAX_UNPACKED_BYTES >> 20} MiB`)
      counter.add(chunk)
      if (counter.cells > MAX_CELLS) throw tooLarge(`${MAX_CELLS / 1e6} million cells, counting empty ones`)
      part.push(chunk)
      if (entry.fileName === 'xl/workbook.xml') workbookChunks.push(chunk)
    }
    part.push(new Uint8Array(), true)
    if (part.crc >>> 0 !== entry.crc32) throw new Error(`The checksum of ${entry.fileName} is wrong.`)
  }
  copy.end()
  return { bytes: Buffer.concat(chunks), workbookXml: Buffer.concat(workbookChunks).toString() }
}
