import { join } from 'node:path'
import { silentLogger } from '../../src/controller/logger.ts'
import { readCsvBody } from '../../src/ingest/csv-body.ts'
import { DataFile } from '../../src/ingest/data-file.ts'
import { ImportRefused } from '../../src/ingest/fault-log.ts'
import { importRows } from '../../src/ingest/import.ts'
import { openStore } from '../../src/migration/open-store.ts'
import { checkRow } from '../../src/model/rows.ts'
import { createModel } from '../../src/rest/model.ts'
import { folder } from '../support/command.ts'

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

/** Runs `use` on the store of a model, and closes it. */
export async function withStore(model, use) {
  const store = await openStore(model, silentLogger)
  try {
    return await use(store)
  } finally {
    await store.close()
  }
}

/** Every row of every resource, by the name of the resource. */
export const storedRows = (model) =>
  withStore(model, async (store) => {
    const all = {}
    for (const [name, resource] of model.resources)
      all[name] = await store.select(resource, { where: [], sort: [] })
    return all
  })

/** Imports a text as the command does, in this process. Gives the tally, or the faults and their count. */
export async function importText(model, name, text, options = {}) {
  const resource = model.resources.get(name)
  const file = await DataFile.open(join(folder({ data: text }), 'data'))
  try {
    const job = { resource, source: file.rows(resource, options) }
    const [tally] = await withStore(model, (store) => importRows(store, [job], options))
    return tally
  } catch (error) {
    if (!(error instanceof ImportRefused)) throw error
    const faults = error.faults.map(
      ({ line, column, field = '', code }) => `${line}:${column} ${field} ${code}`,
    )
    return { faults, count: error.count }
  } finally {
    file.close()
  }
}
