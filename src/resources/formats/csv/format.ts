import { isMap } from '../../../formats/document.ts'
import { FormatError } from '../../../formats/error.ts'
import { plainData } from '../../../formats/plain.ts'
import { type CsvBody, readCsvBody, writeCsvBody } from '../../../ingest/csv-body.ts'
import type { Columns } from '../../../ingest/header.ts'
import { draftField } from '../../../model/field.ts'
import { invalid } from '../../../pipeline/errors.ts'
import { unwrap } from '../../../schema/inspect.ts'
import type { ResourceEvent } from '../../event.ts'
import type { Format } from '../format.ts'
import { readingLimits, tooManyRows } from '../limits.ts'
import { listedRows, shownParts } from '../shapes.ts'
import { otherErrors, readingErrors, withLine } from './faults.ts'

/** The columns of an action's input, where that is a map with named keys or a list of such maps. */
function columnsOf({ route: { operation }, model }: ResourceEvent): Columns | undefined {
  if (!operation.custom) return model
  const whole = operation.custom.input && unwrap(operation.custom.input).core
  const row = whole?.kind === 'list' ? unwrap(whole.items).core : whole
  if (row?.kind !== 'struct') return undefined
  // Unlike a field of a row, a key that may be missing need not take null.
  const fields = Object.entries(row.fields).map(([name, schema]) => ({
    ...draftField(name, schema),
    nullable: unwrap(schema).nullable,
  }))
  return { name: operation.name, fields, fieldsByName: new Map(fields.map((field) => [field.name, field])) }
}

function wantsList({ route: { operation } }: ResourceEvent, { rows }: CsvBody): boolean {
  if (!operation.custom) return operation.body === 'rows'
  const { input } = operation.custom
  return input ? unwrap(input).core.kind === 'list' : rows.length !== 1
}

function readTable(bytes: Uint8Array, event: ResourceEvent): CsvBody {
  const { limits } = event
  const contentType = event.header('content-type') ?? undefined
  try {
    const options = { contentType, maxRows: limits.postRows, limits: readingLimits(limits) }
    return readCsvBody(bytes, columnsOf(event), options)
  } catch (error) {
    throw error instanceof FormatError && error.limit === 'maxRows' ? tooManyRows(limits) : error
  }
}

export const csv: Format = {
  mediaTypes: ['text/csv', 'application/csv'],
  contentType: 'text/csv; charset=utf-8',
  decode(bytes, event) {
    const table = readTable(bytes, event)
    const isList = wantsList(event, table)
    if (table.faults.length > 0) {
      const others = event.route.operation.body === 'rows' ? otherErrors(table, event.model) : []
      const errors = [
        ...readingErrors(table, isList),
        ...others.map((error) => withLine(error, table, isList)),
      ]
      throw invalid(errors.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)))
    }
    event.locate = (error) => withLine(error, table, isList)
    if (isList) return table.rows
    if (table.rows.length === 1) return table.rows[0]
    const detail = `Expected one row below the header, and found ${table.rows.length}.`
    event.locate = undefined
    throw invalid([{ pointer: '', code: 'row_count', detail }])
  },
  encode(body, event) {
    const { route, outcome, model } = event
    const items = plainData(listedRows(body, event) ?? (Array.isArray(body) ? body : [body])) as unknown[]
    const rows = items.map((item) => (isMap(item) ? item : { value: item }))
    // The rows decide, since a listener may have added or removed a key.
    const names = new Set(rows.length > 0 ? rows.flatMap(Object.keys) : shownParts(event).keys())
    if (outcome.page?.total !== undefined) outcome.headers['x-total-count'] = String(outcome.page.total)
    return writeCsvBody(rows, [...names], route.operation.custom ? undefined : model)
  },
}
