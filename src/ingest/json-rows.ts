import type { DecodedText } from '../formats/csv/encoding.ts'
import { isMap, type Path, setKey } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import type { Resource } from '../model/model.ts'
import { getOwn } from '../schema/values.ts'
import { isExact } from './cells.ts'
import { encodingNotes } from './decode.ts'
import { formatFault } from './fault-log.ts'
import { JsonPart, jsonRow } from './json-part.ts'
import { type JsonText, splitJson } from './json-values.ts'
import type { ReadingOptions } from './settings.ts'
import type { RowSource, SourceRow } from './source.ts'

function withKnownFields(row: SourceRow, resource: Resource): SourceRow {
  const values = {}
  for (const [name, value] of Object.entries(row.values)) {
    if (resource.fieldsByName.has(name)) setKey(values, name, value)
  }
  return { ...row, values }
}

/** JSON Lines has a whole value on its first line, whatever the file is called. */
export function hasOneValueALine(text: DecodedText): boolean {
  const [start = ''] = text
  return /^\s*\{.*\}[ \t]*[\r\n]/.test(start)
}

/**
 * Reads rows from a JSON list, from JSON Lines, or from a map that holds them under the resource's name, as a
 * `db.json` does, or under `data`, as an answer of Kairos does.
 */
export function jsonRows(text: DecodedText, resource: Resource, options: ReadingOptions): RowSource {
  const oneALine = hasOneValueALine(text)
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
      if (!(error instanceof FormatError) || !oneALine) throw error
      const fault = formatFault(error)
      return [{ values: {}, problems: [fault], locate: () => ({ line: fault.line, column: fault.column }) }]
    }
  }

  return {
    faults: [],
    notes: encodingNotes(text),
    *[Symbol.iterator]() {
      for (const source of splitJson(text, oneALine)) {
        for (const row of rowsIn(source)) yield options.skipUnknown ? withKnownFields(row, resource) : row
      }
    },
  }
}
