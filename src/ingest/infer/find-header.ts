import { normalizeNumber } from '../../formats/csv/numbers.ts'
import type { Cell, CsvRecord } from '../../formats/csv/records.ts'
import { FormatError } from '../../formats/error.ts'
import { quote } from '../../schema/issues.ts'
import { TEXT_FORMATS } from '../../schema/text-formats.ts'
import { isNullMark } from '../hints.ts'
import type { RecordSource } from '../record-source.ts'
import { resemblesDate } from './cell-types.ts'

type Kind = 'number' | 'date' | 'boolean' | 'email' | 'url' | 'uuid' | 'text'

/** A record, with the kind of each cell that holds a value. */
interface Line extends CsvRecord {
  readonly kinds: readonly (Kind | undefined)[]
  /** The number of cells up to the last that is filled. */
  readonly width: number
}

/** A header is looked for only this far down, so that the sample still has rows to compare it with. */
const MOST_TITLES = 30

const NO_HEADER_HINT = 'Add --no-header to keep it as a row, or name the header with --header-line.'

function kindOf(cell: Cell): Kind | undefined {
  if (!cell || isNullMark(cell)) return undefined
  const number = cell.replace(/ ?%$/, '')
  if ((normalizeNumber(number, 'point') ?? normalizeNumber(number, 'comma')) !== undefined) return 'number'
  if (resemblesDate(cell) || /^\d\d?:\d\d/.test(cell)) return 'date'
  if (/^(?:true|false)$/i.test(cell)) return 'boolean'
  return (
    (['email', 'url', 'uuid'] as const).find((name) => typeof TEXT_FORMATS[name](cell) === 'string') ?? 'text'
  )
}

/** The kind of most of the values that a column has in these lines. */
function usualKind(lines: readonly Line[], column: number): Kind | undefined {
  const kinds = lines.flatMap((line) => line.kinds[column] ?? [])
  return [...new Set(kinds)].find((kind) => kinds.filter((other) => other === kind).length * 2 > kinds.length)
}

/**
 * Looks at the columns that hold numbers, dates or the like below a line. Returns those in which the line has
 * text, which may be a name, and those in which it has a value like the ones below.
 */
function compare(lines: readonly Line[], index: number) {
  const below = lines.slice(index + 1)
  const names: number[] = []
  const values: number[] = []
  for (const [column, kind] of (lines[index] as Line).kinds.entries()) {
    const usual = kind && usualKind(below, column)
    if (!usual || usual === 'text') continue
    if (kind === usual) values.push(column)
    else if (kind === 'text') names.push(column)
  }
  return { names, values }
}

const isText = (kind: Kind | undefined) => kind === undefined || kind === 'text'
const isYear = (cell: Cell | undefined) => /^(?:19|20)\d\d$/.test(cell ?? '')
const followsGap = (lines: readonly Line[], index: number) =>
  (lines[index] as Line).line > (lines[index - 1]?.line ?? Infinity) + 1

/** pandas and R leave the first column of a header unnamed, which makes a short one look like a title. */
function isIndexHeader(lines: readonly Line[], index: number): boolean {
  const [line, next] = [lines[index], lines[index + 1]]
  if (!line || !next || line.width !== next.width || followsGap(lines, index + 1)) return false
  const first = next.cells.findIndex(Boolean)
  const namesTheRest = line.cells
    .slice(0, line.width)
    .every((cell, column) => Boolean(cell) === column > first)
  return namesTheRest && compare(lines, index + 1).names.length === 0
}

/** A block of lines such as `Account,4711` above the table is narrower than the header that follows it. */
function widerHeader(lines: readonly Line[], guess: number): number | undefined {
  const widest = Math.max(...lines.map(({ width }) => width))
  const index = lines.findIndex(({ width }) => width === widest)
  const line = lines[index] as Line
  const isComplete = line.cells.slice(line.cells.findIndex(Boolean) + 1, widest).every(Boolean)
  if (index <= guess || index > MOST_TITLES || index === lines.length - 1 || !isComplete) return undefined
  // A line with names above numbers or dates is the header, even if a later row has more cells.
  const above = compare(lines, guess)
  if (
    above.names.length > 0 &&
    index === guess + 1 &&
    lines[guess]?.kinds.every(isText) &&
    !followsGap(lines, index)
  ) {
    return undefined
  }
  const { names, values } = compare(lines, index)
  const isNames = line.kinds.every(isText) && values.length === 0
  return isNames && (names.length > 0 || followsGap(lines, index)) ? index : undefined
}

/** The lines below the one at `index` that have only names, and have them above numbers or dates. */
function laterHeaders(lines: readonly Line[], index: number): number[] {
  const taken = lines[index]?.cells.join()
  return lines.slice(0, MOST_TITLES).flatMap(({ cells, kinds }, at) => {
    const isNames =
      at > index && kinds.every(isText) && kinds.filter(Boolean).length > 1 && cells.join() !== taken
    return isNames && compare(lines, at).names.length > 0 ? at : []
  })
}

/** A block of titles as wide as the table shows by a value in its first line and an empty line after it. */
function headerAfterGap(lines: readonly Line[], guess: number): number | undefined {
  const { cells, kinds } = lines[guess] as Line
  if (kinds.every((kind, column) => isText(kind) || isYear(cells[column]))) return undefined
  const gap = lines.findIndex((_, index) => index > guess && followsGap(lines, index))
  return laterHeaders(lines, guess).includes(gap) ? gap : undefined
}

/** Years, and series such as `10,20,50`, name the columns of many tables. */
function mayBeNames(lines: readonly Line[], index: number, columns: readonly number[]): boolean {
  const { cells, kinds } = lines[index] as Line
  if (columns.some((column) => kinds[column] !== 'number')) return false
  const yearsAboveOthers = (column: number) =>
    isYear(cells[column]) && !lines.slice(index + 1).every((line) => isYear(line.cells[column]))
  if (columns.every(yearsAboveOthers)) return true
  const numbers = columns.map((column) => Number(cells[column]))
  const rises = numbers.every(
    (number, at) => number > (numbers[at - 1] ?? -1) && String(number) === cells[columns[at] as number],
  )
  if (!cells[0]) return rises
  return kinds[0] === 'text' && numbers.length > 1 && rises
}

/** Throws if the line is clearly a row. Otherwise it returns a note if there is a doubt. */
function checkHeader(lines: readonly Line[], index: number): string | undefined {
  const { cells, kinds, line } = lines[index] as Line
  const { names, values } = compare(lines, index)
  if (cells[0] && cells.every((cell) => cell === null || /^[-\d.,]+$/.test(cell))) {
    throw new FormatError('this row holds only numbers, so it is no header', {
      line,
      hint: `${NO_HEADER_HINT} If the rows are split wrongly, give --delimiter.`,
    })
  }
  const example = cells[values[0] ?? -1]
  if (example && names.length === 0 && !mayBeNames(lines, index, values)) {
    throw new FormatError(
      `this line looks like a row and not a header: ${quote(example)} is like the cells below it`,
      {
        line,
        hint: `Add --no-header to keep it as a row. If it is the header, add --header-line ${line}, or name the line that is.`,
      },
    )
  }
  const others = laterHeaders(lines, index)
  const later =
    others.find((at) => followsGap(lines, at)) ?? (kinds.every(isText) ? undefined : others.at(-1))
  const laterLine = lines[later ?? -1]?.line
  if (laterLine)
    return `Line ${line} is read as the header. If line ${laterLine} is, add --header-line ${laterLine}.`
  const rows = lines.slice(index + 1).filter((row) => row.cells.join() !== cells.join())
  const recurs = (cell: Cell, column: number) =>
    cell !== null && rows.some((row) => row.cells[column] === cell)
  const isDoubtful = example || (names.length === 0 && (cells.some(recurs) || !kinds.every(isText)))
  return isDoubtful ? `Line ${line} is read as the header. If it is a row, add --no-header.` : undefined
}

/**
 * Finds the header of a table whose columns are not known, by comparing each line with those below it.
 * Throws a `FormatError` where the table seems to have none.
 */
export function findHeader({ sample, headerIndex: guess }: RecordSource): { index: number; notes: string[] } {
  const lines = sample.map((record) => ({
    ...record,
    kinds: record.cells.map(kindOf),
    width: record.cells.findLastIndex(Boolean) + 1,
  }))
  const index = isIndexHeader(lines, guess - 1)
    ? guess - 1
    : (widerHeader(lines, guess) ?? headerAfterGap(lines, guess) ?? guess)
  const note = checkHeader(lines, index)
  const unnamed = lines.some(({ width }) => width > (lines[index] as Line).width)
  const hint =
    index > 0 || index !== guess || unnamed
      ? 'If the header is on another line, name it with --header-line.'
      : undefined
  return { index, notes: [note ?? hint ?? []].flat() }
}
