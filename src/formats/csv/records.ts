import { DEFAULT_LIMITS } from '../document.ts'
import { FormatError } from '../error.ts'
import { type Position, positionAt } from '../position.ts'

// csv-parse tells "" from an empty cell only through a callback, which makes it ten times slower.

/** A cell with nothing in it is null, and `""` is the empty text. */
export type Cell = string | null

/** One row of a file, which may span several lines. */
export interface CsvRecord {
  readonly cells: Cell[]
  readonly line: number
  /** As written. */
  readonly text: string
  readonly allQuoted: boolean
}

/** More than a spreadsheet or a database has columns. */
const MAX_CELLS = 20_000

const TAB = 0x09
const LF = 0x0a
const CR = 0x0d
const SPACE = 0x20
const QUOTE = 0x22

/** Reads records from as much text as has arrived. */
class Scanner {
  readonly #delimiter: number
  #text = ''
  #at = 0
  #start = 0
  #line: number
  #complete = false
  #quotedCells = 0

  constructor(delimiter: string, line: number) {
    this.#delimiter = delimiter.charCodeAt(0)
    this.#line = line
  }

  get unread(): number {
    return this.#text.length - this.#start
  }

  add(text: string, complete: boolean): void {
    this.#text = this.#text.slice(this.#start) + text
    this.#start = 0
    this.#complete = complete
  }

  /** Undefined where the record may go on in text that is still to come. */
  next(cellStarts?: number[]): CsvRecord | undefined {
    const text = this.#text
    for (; text.charCodeAt(this.#start) === LF; this.#start++) this.#line++
    if (this.unread <= 0) return undefined
    const cells: Cell[] = []
    this.#at = this.#start
    this.#quotedCells = 0
    do {
      if (cells.length === MAX_CELLS) throw this.pastLimit(`${MAX_CELLS} cells`, 'Check its line ends.')
      this.#skipSpaces()
      cellStarts?.push(this.#at)
      cells.push(text.charCodeAt(this.#at) === QUOTE ? this.#quotedCell() : this.#bareCell())
    } while (text.charCodeAt(this.#at++) === this.#delimiter)
    if (this.#at >= text.length && !this.#complete) return undefined

    const written = text.slice(this.#start, this.#at - 1)
    const record = { cells, line: this.#line, text: written, allQuoted: this.#quotedCells === cells.length }
    if (text.charCodeAt(this.#at - 1) === CR && text.charCodeAt(this.#at) === LF) this.#at++
    const spansLines = this.#quotedCells > 0 && (written.includes('\n') || written.includes('\r'))
    this.#line += spansLines ? positionAt(written, written.length).line : 1
    this.#start = this.#at
    return record
  }

  pastLimit(limit: string, hint: string): FormatError {
    return new FormatError(`this row is past the limit of ${limit}`, {
      code: 'limit',
      line: this.#line,
      hint,
    })
  }

  #skipSpaces(): void {
    while (this.#text.charCodeAt(this.#at) === SPACE) this.#at++
  }

  #endsCell(at: number): boolean {
    if (at >= this.#text.length) return true
    const code = this.#text.charCodeAt(at)
    return code === this.#delimiter || code === LF || code === CR
  }

  #bareCell(): Cell {
    const start = this.#at
    let end = start
    while (!this.#endsCell(end)) end++
    this.#at = end
    return this.#text.slice(start, end).trim() || null
  }

  #quotedCell(): Cell {
    const text = this.#text
    const opening = this.#at
    const firstQuote = text.indexOf('"', opening + 1)
    let closing = firstQuote
    while (closing !== -1 && text.charCodeAt(closing + 1) === QUOTE) closing = text.indexOf('"', closing + 2)
    if (closing === -1) {
      if (this.#complete) throw this.#fault(opening, 'this quote is never closed')
      this.#at = text.length
      return null
    }
    this.#at = closing + 1
    this.#skipSpaces()
    if (!this.#endsCell(this.#at)) {
      if (this.#delimiter !== TAB) throw this.#fault(opening, 'this cell goes on after its closing quote')
      // Many programs write tab-separated text with no quoting at all.
      this.#at = opening
      return this.#bareCell()
    }
    this.#quotedCells++
    const inside = text.slice(opening + 1, closing)
    return closing === firstQuote ? inside : inside.replaceAll('""', '"')
  }

  #fault(offset: number, reason: string): FormatError {
    const { line, column } = positionAt(this.#text.slice(this.#start), offset - this.#start)
    const hint = 'Put the whole cell in quotes, and write each quote inside it twice.'
    return new FormatError(reason, { line: this.#line + line - 1, column, hint })
  }
}

/** A text that comes in pieces, without the lines before the line `first`. */
export function* textFromLine(pieces: Iterable<string>, first: number): Generator<string> {
  const lineEnd = /\r\n?|\n/g
  let line = 1
  let endedInCr = false
  for (const piece of pieces) {
    if (piece === '') continue
    let start: number = endedInCr && piece[0] === '\n' ? 1 : 0
    for (lineEnd.lastIndex = start; line < first && lineEnd.test(piece); line++) start = lineEnd.lastIndex
    endedInCr = start === piece.length && piece.endsWith('\r')
    if (line === first) yield piece.slice(start)
  }
}

/**
 * The records of a text that comes in pieces, without those that hold nothing. Any line end ends a record.
 * Spaces around a cell are dropped, unless they are inside its quotes. Lines before `firstLine` are not parsed.
 */
export function* readRecords(
  pieces: Iterable<string>,
  delimiter: string,
  firstLine = 1,
): Generator<CsvRecord> {
  const scanner = new Scanner(delimiter, firstLine)
  let waiting = ''
  function* drain(complete: boolean) {
    scanner.add(waiting, complete)
    waiting = ''
    for (let record = scanner.next(); record; record = scanner.next()) {
      if (record.cells.some((cell) => cell !== null)) yield record
    }
  }
  for (const piece of textFromLine(pieces, firstLine)) {
    waiting += piece
    // An unfinished record is scanned again only once the text has doubled, which keeps the cost linear.
    if (waiting.length >= scanner.unread) yield* drain(false)
    if (scanner.unread > DEFAULT_LIMITS.maxBytes) {
      throw scanner.pastLimit(
        `${DEFAULT_LIMITS.maxBytes >> 20} MiB`,
        'Look for a quote that is never closed.',
      )
    }
  }
  yield* drain(true)
}

/** Where a cell begins. Past the last cell, where the record ends. */
export function cellPosition(record: CsvRecord, index: number, delimiter: string): Position {
  const scanner = new Scanner(delimiter, record.line)
  const starts: number[] = []
  scanner.add(record.text, true)
  scanner.next(starts)
  const { line, column } = positionAt(record.text, starts[index] ?? record.text.length)
  return { line: record.line + line - 1, column }
}
