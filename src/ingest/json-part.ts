import { type Document, isMap, type Path, type Place } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import { readJsonDocument } from '../formats/json/read.ts'
import { Lines, movedTo, type Position } from '../formats/position.ts'
import type { JsonText } from './json-values.ts'
import type { Problem, SourceRow } from './source.ts'

const NO_PROBLEMS: readonly Problem[] = []
const NOT_A_ROW = [{ code: 'invalid_type', message: 'Expected a row, as a map of its fields.' }]

/** A JSON value that is part of a file, and knows where in the file its own parts are. */
export class JsonPart {
  readonly #source: JsonText
  readonly #document: Document
  #map: { root: Place; lines: Lines } | undefined

  /** Throws a `FormatError` with its place in the file. */
  constructor(source: JsonText, exact?: (path: Path) => boolean) {
    this.#source = source
    try {
      this.#document = readJsonDocument(source.text, { exact })
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      const { code, hint } = error
      // The lines that this reason names would count from the start of the value.
      const reason = error.reason.replace(/, on lines? \d+( and \d+)?$/, '')
      throw new FormatError(reason, { code, hint, ...movedTo(source.start, error) })
    }
  }

  get data(): unknown {
    return this.#document.data
  }

  /** The place of a value, or of the nearest one around it that exists. */
  locate(path: Path): Position {
    this.#map ??= { root: this.#document.places(), lines: new Lines(this.#source.text) }
    let place = this.#map.root
    for (const step of path) {
      const child = place.children?.get(String(step))
      if (!child) break
      place = child
    }
    return movedTo(this.#source.start, this.#map.lines.positionAt(place.start))
  }
}

/** The value at `path` of a part, as a row. */
export function jsonRow(part: JsonPart, path: Path, value: unknown): SourceRow {
  return {
    values: isMap(value) ? value : {},
    problems: isMap(value) ? NO_PROBLEMS : NOT_A_ROW,
    locate: (field, within = []) => part.locate(field === undefined ? path : [...path, field, ...within]),
  }
}
