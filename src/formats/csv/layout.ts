import { FormatError } from '../error.ts'
import { type CsvRecord, readRecords } from './records.ts'

/** How a file is divided, and which record names its columns. */
export interface Layout {
  readonly delimiter: string
  /** The first records, without a line `sep=`. */
  readonly sample: readonly CsvRecord[]
  /** The index of the header in `sample`. The records before it are titles. */
  readonly headerIndex: number
}

export interface LayoutOptions {
  readonly delimiter?: string | undefined
  /** The line of the header, where the user has named it. The lines above it are not read. */
  readonly headerLine?: number | undefined
  /** How many records at the end are not part of the table. */
  readonly skipLast?: number | undefined
  /** Rows may have fewer cells than the header. */
  readonly padRows?: boolean | undefined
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

function takeSample(text: Iterable<string>, delimiter: string, options: LayoutOptions): Sample {
  const records: CsvRecord[] = []
  const { headerLine = 1, skipLast = 0 } = options
  function* beginning() {
    let length = 0
    for (const piece of text) {
      if (length > SAMPLE_CHARACTERS) throw headerTooFar()
      length += piece.length
      yield piece
    }
  }
  try {
    for (const record of readRecords(beginning(), delimiter, headerLine)) {
      if (record.line === 1 && SEP_LINE.test(record.text)) continue
      if (records.push(record) === SAMPLE_RECORDS) return { delimiter, records }
    }
  } catch (error) {
    if (!(error instanceof FormatError)) throw error
    return { delimiter, records, error }
  }
  return { delimiter, records: records.slice(0, Math.max(1, records.length - skipLast)) }
}

const filled = (record: CsvRecord) => record.cells.filter(Boolean).length

/** The number of cells that most records have, and how many have it. */
export function usualWidth(records: readonly CsvRecord[]): { width: number; count: number } {
  const counts = new Map<number, number>()
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1)
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0]
  return { width, count }
}

function byNames(samples: Sample[], isName: (cell: string) => boolean): Layout | undefined {
  let best: Layout | undefined
  let most = 0
  for (const { delimiter, records } of samples) {
    for (const [headerIndex, header] of records.entries()) {
      const names = new Set(header.cells.filter((cell) => cell && isName(cell))).size
      // One column fits every delimiter, and is taken to be plain CSV.
      const tie =
        names === most && delimiter === ',' && headerIndex === best?.headerIndex && header.cells.length === 1
      if (names > most || tie) [best, most] = [{ delimiter, sample: records, headerIndex }, names]
    }
  }
  return best
}

function byShape(samples: Sample[], { padRows }: LayoutOptions): Layout | undefined {
  const isTable = ({ cells }: CsvRecord) => !padRows || cells.length > 1
  const tables = samples
    .map((sample) => ({ sample, ...usualWidth(sample.records.filter(isTable)) }))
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
  if (records.length === 0 && sample.error) throw sample.error
  return records.length > 0 ? { delimiter, sample: records, headerIndex: Math.max(0, firstWide) } : undefined
}

function chooseLayout(samples: Sample[], options: LayoutOptions): Layout | undefined {
  const layout = (options.isName && byNames(samples, options.isName)) ?? byShape(samples, options)
  return layout && options.headerLine !== undefined ? { ...layout, headerIndex: 0 } : layout
}

/** Finds the header among records that are already divided into cells. */
export function findHeaderIn(records: readonly CsvRecord[], options: LayoutOptions): Layout | undefined {
  return chooseLayout([{ delimiter: ',', records: records.slice(0, SAMPLE_RECORDS) }], options)
}

/** Finds the delimiter and the header from the first rows. Undefined for a file that holds nothing. */
export function findLayout(text: Iterable<string>, options: LayoutOptions = {}): Layout | undefined {
  const [start = ''] = text
  const given = options.delimiter ?? SEP_LINE.exec(start)?.[1]
  const samples = (given ? [given] : DELIMITERS).map((delimiter) => takeSample(text, delimiter, options))
  return chooseLayout(samples, options)
}
