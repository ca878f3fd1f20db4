import type { DecodedText } from '../formats/csv/encoding.ts'
import { type Document, isMap, type Path, type Place, setKey } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import type { JsonOptions } from '../formats/json/parse.ts'
import { readJsonDocument } from '../formats/json/read.ts'
import { Lines, movedTo, type Position } from '../formats/position.ts'
import type { Resource } from '../model/model.ts'
import { getOwn } from '../schema/values.ts'
import { isExact } from './cells.ts'
import { encodingNotes } from './decode.ts'
import { formatFault } from './fault-log.ts'
import type { ReadingOptions } from './settings.ts'
import type { Problem, RowSource, SourceRow } from './source.ts'
import { type JsonText, splitJson } from './split-json.ts'

const NO_PROBLEMS: readonly Problem[] = []
const NOT_A_ROW = [{ code: 'invalid_type', message: 'Expected a row, as a map of its fields.' }]

/** A JSON value that is part of a file, and knows where in the file its own parts are. */
export class JsonPart {
  readonly #source: JsonText
  readonly #document: Document
  #map: { root: Place; lines: Lines } | undefined

  /** Throws a `FormatError` with its place in the file. */
  constructor(source: JsonText, exact?: JsonOptions['exact']) {
    this.#source = source
    try {
      this.#document = readJsonDocument(source.text, { exact })
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      const { code, hint } = error
      // Line numbers in the reason are relative to this value and not to the file, so they are removed.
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

function withKnownFields(row: SourceRow, resource: Resource): SourceRow {
  const values = {}
  for (const [name, value] of Object.entries(row.values)) {
    if (resource.fieldsByName.has(name)) setKey(values, name, value)
  }
  return { ...row, values }
}

/** Says how the text was decoded, and which flags were given that only apply to tables. */
export function jsonNotes(text: DecodedText, options: ReadingOptions): string[] {
  const flags = Object.entries({
    '--null': options.null,
    '--no-header': options.header === false,
    '--header-line': options.headerLine,
    '--skip-last': options.skipLast,
    '--pad-rows': options.padRows,
    '--years-from': options.yearsFrom,
  }).flatMap(([flag, given]) => (given ? flag : []))
  return [...encodingNotes(text), ...flags.map((flag) => `${flag} has no effect on JSON.`)]
}

/** JSON Lines has a whole value on its first line, whatever the file is called. */
export function isJsonLines(text: DecodedText): boolean {
  const [start = ''] = text
  return /^\s*\{.*\}[ \t]*[\r\n]/.test(start)
}

/**
 * Reads rows from a JSON list, from JSON Lines, or from a map that holds them under the resource's name, as a
 * `db.json` does, or under `data`, as an answer of Kairos does.
 */
export function jsonRows(text: DecodedText, resource: Resource, options: ReadingOptions): RowSource {
  const lineByLine = isJsonLines(text)
  const wrappers = [resource.name, 'data'].filter((key) => !resource.fieldsByName.has(key))
  const exact = (path: Path) => {
    const [name, ...within] = wrappers.includes(String(path[0])) ? path.slice(2) : path
    const field = resource.fieldsByName.get(String(name))
    return field !== undefined && isExact(field, within)
  }

  function rowsIn(source: JsonText): SourceRow[] {
    try {
      const part = new JsonPart(source, exact)
      const { data } = part
      for (const key of wrappers) {
        const list = isMap(data) && getOwn(data, key)
        if (Array.isArray(list)) return list.map((value, index) => jsonRow(part, [key, index], value))
      }
      return [jsonRow(part, [], data)]
    } catch (error) {
      // Outside JSON Lines, there is no telling where the next row begins.
      if (!(error instanceof FormatError) || !lineByLine) throw error
      const fault = formatFault(error)
      return [{ values: {}, problems: [fault], locate: () => ({ line: fault.line, column: fault.column }) }]
    }
  }

  return {
    faults: [],
    notes: jsonNotes(text, options),
    *[Symbol.iterator]() {
      for (const source of splitJson(text, lineByLine)) {
        for (const row of rowsIn(source)) yield options.skipUnknown ? withKnownFields(row, resource) : row
      }
    },
  }
}
