import { FormatError } from '../error.ts'
import { type CsvRecord, readRecords } from './records.ts'

/** How a file is divided, and which record names its columns. */
export interface Layout {
  readonly delimiter: string
  readonly header: CsvRecord
  /** How many records stand above the header, not counting `sep=`. */
  readonly titles: number
}

export interface LayoutOptions {
  readonly delimiter?: string | undefined
  /** Whether a cell is a name that the header may hold. Without it, the header is found by its shape. */
  readonly isName?: ((cell: string) => boolean) | undefined
}

interface Sample {
  readonly delimiter: string
  readonly records: CsvRecord[]
  /** Why the sample ends early. */
  readonly error?: FormatError
}

const DELIMITERS = ['\t', ';', ',', '|']
const SAMPLE_RECORDS = 50
const SAMPLE_CHARACTERS = 1_000_000
const SEP_LINE = /^"?sep=([^\w\r\n" ])"?[,;\t ]*(?:[\r\n]|$)/i

const headerTooFar = () =>
  new FormatError('no header ends within the first million characters', {
    code: 'limit',
    hint: 'Look for a quote that is never closed.',
  })

function takeSample(text: Iterable<string>, delimiter: string): Sample {
  const records: CsvRecord[] = []
  function* beginning() {
    let length = 0
    for (const piece of text) {
      if (length > SAMPLE_CHARACTERS) throw headerTooFar()
      length += piece.length
      yield piece
    }
  }
  try {
    for (const record of readRecords(beginning(), delimiter)) {
      if (record.line === 1 && SEP_LINE.test(record.text)) continue
      if (records.push(record) === SAMPLE_RECORDS) break
    }
  } catch (error) {
    if (!(error instanceof FormatError)) throw error
    return { delimiter, records, error }
  }
  return { delimiter, records }
}

const filled = (record: CsvRecord) => record.cells.filter(Boolean).length

/** The number of cells that most records have, and how many have it. */
function usualWidth({ records }: Sample): { width: number; count: number } {
  const counts = new Map<number, number>()
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1)
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0]
  return { width, count }
}

function byNames(samples: Sample[], isName: (cell: string) => boolean): Layout | undefined {
  let best: Layout | undefined
  let most = 0
  for (const { delimiter, records } of samples) {
    for (const [titles, header] of records.entries()) {
      const names = new Set(header.cells.filter((cell) => cell && isName(cell))).size
      // One column fits every delimiter, and is taken to be plain CSV.
      const tie = names === most && delimiter === ',' && titles === best?.titles && header.cells.length === 1
      if (names > most || tie) [best, most] = [{ delimiter, header, titles }, names]
    }
  }
  return best
}

function byShape(samples: Sample[]): Layout | undefined {
  const tables = samples
    .map((sample) => ({ sample, ...usualWidth(sample) }))
    .filter(({ width }) => width > 1)
    .sort((a, b) => b.count - a.count || b.width - a.width)
  const plain = samples.find(({ delimiter }) => delimiter === ',') ?? samples[0]
  const { sample, width } = tables[0] ?? { sample: plain, width: 1 }
  if (!sample) return undefined
  const { delimiter, records } = sample
  const usuallyFilled = records.map(filled).sort((a, b) => a - b)[records.length >> 1] ?? 0
  const isTitle = (record: CsvRecord) =>
    filled(record) === 1 ||
    filled(record) * 2 <= usuallyFilled ||
    (record.text.startsWith('# ') && record.cells.length !== width)
  const firstWide = width > 1 ? records.findIndex((record) => !isTitle(record)) : 0
  const titles = Math.max(0, firstWide)
  const header = records[titles]
  if (!header && sample.error) throw sample.error
  return header && { delimiter, header, titles }
}

/** Finds the delimiter and the header from the first rows. Undefined for a file that holds nothing. */
export function findLayout(text: Iterable<string>, options: LayoutOptions = {}): Layout | undefined {
  const [start = ''] = text
  const given = options.delimiter ?? SEP_LINE.exec(start)?.[1]
  const samples = (given ? [given] : DELIMITERS).map((delimiter) => takeSample(text, delimiter))
  return (options.isName && byNames(samples, options.isName)) ?? byShape(samples)
}
