import { DEFAULT_LIMITS } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import { type Position, positionAfter } from '../formats/position.ts'

/** The text of one JSON value, which is still to be parsed, and where it begins. */
export interface JsonText {
  readonly text: string
  readonly start: Position
}

const BLANK = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)?/y
const STRUCTURE = /["{}[\],/]/g
const STRING_END = /[\\"\r\n]/g
const LINE_END = /\r\n?|\n/g

/** Moves through a text that comes in pieces, and holds only what it has not passed yet. */
class Cursor {
  position: Position = { line: 1, column: 1 }
  #text = ''
  #complete = false
  readonly #pieces: Iterator<string>

  constructor(pieces: Iterable<string>) {
    this.#pieces = pieces[Symbol.iterator]()
  }

  /** Takes text up to the end that `findEnd` gives, reading on while that may lie in text still to come. */
  take(findEnd: (text: string) => number): string {
    let end = findEnd(this.#text)
    while (end >= this.#text.length && !this.#complete) {
      this.#readMore()
      end = findEnd(this.#text)
    }
    const taken = this.#text.slice(0, end)
    this.#text = this.#text.slice(end)
    if (taken) this.position = positionAfter(this.position, taken)
    return taken
  }

  /** The next character, after any space and comments. Empty at the end. */
  peek(): string {
    while (this.take(blankEnd));
    return this.#text.charAt(0)
  }

  fault(reason: string): FormatError {
    return new FormatError(reason, this.position)
  }

  /** Doubles the text, so that looking for an end again and again stays linear. */
  #readMore(): void {
    if (this.#text.length > DEFAULT_LIMITS.maxBytes) {
      throw new FormatError(`this value is longer than the limit of ${DEFAULT_LIMITS.maxBytes >> 20} MiB`, {
        code: 'limit',
        hint: 'Give the rows as one list at the top of the file, or one a line.',
        ...this.position,
      })
    }
    const wanted = Math.min(this.#text.length * 2, DEFAULT_LIMITS.maxBytes)
    while (this.#text.length <= wanted && !this.#complete) {
      const { done, value } = this.#pieces.next()
      if (done) this.#complete = true
      else this.#text += value
    }
  }
}

function matchEnd(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from
  return pattern.test(text) ? pattern.lastIndex : text.length
}

function blankEnd(text: string, from = 0): number {
  const end = matchEnd(BLANK, text, from)
  const unfinishedComment = end === from && text[from] === '/' && (text[from + 1] ?? '*') === '*'
  return unfinishedComment ? text.length : end
}

function stringEnd(text: string, from: number): number {
  let at = matchEnd(STRING_END, text, from)
  while (text[at - 1] === '\\' && at < text.length) at = matchEnd(STRING_END, text, at + 1)
  return at
}

/** Only brackets are counted here. The parser checks the syntax later. */
function valueEnd(text: string): number {
  let depth = 0
  for (let at = 0; at < text.length; ) {
    STRUCTURE.lastIndex = at
    if (!STRUCTURE.test(text)) break
    at = STRUCTURE.lastIndex
    const mark = text[at - 1]
    if (mark === '"') at = stringEnd(text, at)
    else if (mark === '/') at = Math.max(at, blankEnd(text, at - 1))
    else if (mark === '{' || mark === '[') depth++
    else if (depth === 0) return Math.max(1, at - 1)
    else if (mark !== ',' && --depth === 0) return at
  }
  return text.length
}

const oneCharacter = () => 1

function* listItems(cursor: Cursor): Generator<JsonText> {
  cursor.take(oneCharacter)
  while (cursor.peek() !== ']') {
    if (cursor.peek() === '') throw cursor.fault('the file ends before the closing ] of its list')
    yield { start: cursor.position, text: cursor.take(valueEnd) }
    const next = cursor.peek()
    if (next === ',') cursor.take(oneCharacter)
    else if (next !== ']' && next !== '') throw cursor.fault('a comma or a closing ] is expected')
  }
  cursor.take(oneCharacter)
  if (cursor.peek() !== '') throw cursor.fault('there is more text after the list')
}

/**
 * The items of a list at the top of a file, or else the values that follow one another there. With `lineByLine`,
 * a broken value ends with its line, so the values after it can still be read.
 */
export function* splitJson(pieces: Iterable<string>, lineByLine: boolean): Generator<JsonText> {
  const cursor = new Cursor(pieces)
  if (cursor.peek() === '[') return yield* listItems(cursor)
  const end = lineByLine ? (text: string) => matchEnd(LINE_END, text, 0) : valueEnd
  while (cursor.peek() !== '') yield { start: cursor.position, text: cursor.take(end).trimEnd() }
}
