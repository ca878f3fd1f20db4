/** A place in a text. Both count from 1, and a column counts UTF-16 code units, as editors do. */
export interface Position {
  readonly line: number
  readonly column: number
}

/** The lines of a text. They are indexed lazily, only as far as they are needed. */
export class Lines {
  readonly #text: string
  readonly #starts = [0]
  readonly #lineEnd = /\r\n?|\n/g
  #searched = 0

  constructor(text: string) {
    this.#text = text
  }

  positionAt(offset: number): Position {
    this.#searchPast(offset)
    let low = 0
    let high = this.#starts.length - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.startOf(middle + 1) <= offset) low = middle
      else high = middle - 1
    }
    return { line: low + 1, column: offset - this.startOf(low + 1) + 1 }
  }

  /** The offset at which a line begins. */
  startOf(line: number): number {
    while (this.#starts.length < line && this.#searched < Infinity) this.#searchPast(this.#searched)
    return this.#starts[line - 1] ?? this.#text.length
  }

  /** A line without its line end. */
  textOf(line: number): string {
    const text = this.#text.slice(this.startOf(line), this.startOf(line + 1))
    return text.slice(0, text.length - (/\r?\n?$/.exec(text.slice(-2))?.[0].length ?? 0))
  }

  #searchPast(offset: number): void {
    while (this.#searched <= offset) {
      this.#searched = this.#lineEnd.test(this.#text) ? this.#lineEnd.lastIndex : Infinity
      if (this.#searched < Infinity) this.#starts.push(this.#searched)
    }
  }
}

/** The line and column of one offset. */
export function positionAt(text: string, offset: number): Position {
  return new Lines(text).positionAt(offset)
}

/** Converts a position within a part of a text to one in the whole text, given where that part starts. */
export function movedTo(start: Position, { line, column }: Position): Position {
  return { line: start.line + line - 1, column: line > 1 ? column : start.column + column - 1 }
}

/** Where a text ends that begins at `start`. */
export function positionAfter(start: Position, text: string): Position {
  return movedTo(start, positionAt(text, text.length))
}
