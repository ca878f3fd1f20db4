import { MIMEType } from 'node:util'
import type { Cell } from '../formats/csv/records.ts'
import { writeRecord } from '../formats/csv/write.ts'
import { FormatError } from '../formats/error.ts'
import { writeJson } from '../formats/json/write.ts'
import type { Position } from '../formats/position.ts'
import type { Resource } from '../model/model.ts'
import type { Row } from '../query/query.ts'
import { MAX_ISSUES } from '../schema/issues.ts'
import { getOwn } from '../schema/values.ts'
import { decodeData } from './decode.ts'
import type { Columns } from './header.ts'
import { DATE_ORDERS, DECIMAL_MARKS, type ReadingOptions, readDelimiter } from './settings.ts'
import type { DataFault, SourceRow } from './source.ts'
import { tableRows, textColumns } from './table-rows.ts'

export interface CsvBody {
  /** Typed, and not yet validated. */
  readonly rows: Row[]
  /** What could not be read, up to 100. `row` is an index into `rows`; a fault of the header has none. */
  readonly faults: (DataFault & { readonly row?: number })[]
  /** Where a row, or one field of it, is written. */
  locate(row: number, field?: string): Position | undefined
}

const PIECE_BYTES = 64 * 1024

function parametersOf(contentType: string) {
  try {
    return new MIMEType(contentType).params
  } catch {
    return new Map<string, string>()
  }
}

/** A request gives its settings as parameters of `Content-Type`, as in `text/csv; date-order=dmy`. */
function readSettings(contentType: string): ReadingOptions {
  const parameters = parametersOf(contentType)
  const setting = <Value>(
    name: string,
    read: (given: string) => Value | undefined,
    choices: readonly string[],
  ) => {
    const given = parameters.get(name) ?? undefined
    const value = given === undefined ? undefined : read(given)
    if (given === undefined || value !== undefined) return value
    throw new FormatError(`the ${name} in Content-Type is not known`, {
      hint: `Write ${choices.join(' or ')}.`,
    })
  }
  const oneOf = <Value extends string>(name: string, choices: readonly Value[]) =>
    setting(name, (given) => choices.find((choice) => choice === given.toLowerCase()), choices)
  return {
    encoding: parameters.get('charset') ?? undefined,
    delimiter: setting('delimiter', readDelimiter, ['comma', 'semicolon', 'tab']),
    decimal: oneOf('decimal', DECIMAL_MARKS),
    dateOrder: oneOf('date-order', DATE_ORDERS),
    skipUnknown: oneOf('skip-unknown', ['true', 'false']) === 'true',
    keepRepeatedHeader: true,
    refuseDoubtful: true,
    spell: (name, value) => `"; ${name === 'encoding' ? 'charset' : name}=${value || true}" in Content-Type`,
  }
}

/**
 * Reads a request body as `kairos import` reads a file. It throws a `FormatError` for text that is no table,
 * and one with the code `limit` for more than `maxRows` rows. With no `columns`, every cell is text.
 */
export function readCsvBody(
  bytes: Uint8Array,
  columns: Columns | undefined,
  {
    contentType = 'text/csv',
    ...bounds
  }: { contentType?: string } & Pick<ReadingOptions, 'maxRows' | 'limits'> = {},
): CsvBody {
  const options = { ...readSettings(contentType), ...bounds }
  const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, index) =>
    bytes.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
  )
  const text = decodeData(pieces, options)
  const source = tableRows(text, columns ?? textColumns(text, options), options)
  const faults: CsvBody['faults'] = [...source.faults]
  const rows: SourceRow[] = []
  for (const row of faults.length > 0 ? [] : source) {
    for (const problem of row.problems.slice(0, MAX_ISSUES - faults.length)) {
      faults.push({ ...row.locate(problem.field), ...problem, row: rows.length })
    }
    rows.push(row)
  }
  return { rows: rows.map(({ values }) => values), faults, locate: (row, field) => rows[row]?.locate(field) }
}

/**
 * Rows as CSV that `readCsvBody` reads back equal. Lists and maps are written as JSON, and so is any value of
 * a JSON field of `resource`, where the text `"1"` must differ from the number.
 */
export function writeCsvBody(rows: readonly Row[], names: readonly string[], resource?: Resource): string {
  const holdsJson = names.map((name) => resource?.fieldsByName.get(name)?.storage === 'json')
  const toCell = (value: unknown, json?: boolean): Cell => {
    if (value === null || value === undefined) return null
    return json || typeof value === 'object' ? writeJson(value) : String(value)
  }
  const lines = rows.map((row) =>
    writeRecord(names.map((name, at) => toCell(getOwn(row, name), holdsJson[at]))),
  )
  return writeRecord(names) + lines.join('')
}
