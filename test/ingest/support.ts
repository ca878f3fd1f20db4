import { readCsvBody } from '../../src/ingest/csv-body.ts'
import { createModel } from '../../src/model/index.ts'
import { checkRow } from '../../src/model/rows.ts'

export const resourceOf = (fields) =>
  createModel({ resources: { things: { fields } } }).resources.get('things')

/** The rows of a CSV text as they would be stored, and every fault as `line:column message hint`. */
export function read(fields, text, contentType?) {
  const resource = resourceOf(fields)
  const body = readCsvBody(Buffer.from(text), resource, { contentType })
  const checked = body.rows.map((row) => checkRow(resource, row))
  const invalid = checked.flatMap(({ issues }, row) =>
    issues.map((issue) => ({ ...issue, ...body.locate(row, issue.path[0]) })),
  )
  const faults = (body.faults.length > 0 ? body.faults : invalid).map(
    ({ line, column, message, hint = '' }) => `${line}:${column} ${message} ${hint}`,
  )
  return { rows: checked.map(({ row }) => row), faults }
}

/** Windows-1252, for the characters that tests use. */
export const windows1252 = (text) =>
  Buffer.from(text.replaceAll('€', '\x80').replaceAll('’', '\x92'), 'latin1')
