import { constants, copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, parse } from 'node:path'
import { printable } from '../../config/issue.ts'
import { counted } from '../../ingest/counted.ts'
import type { DataFile } from '../../ingest/data-file.ts'
import { importRows } from '../../ingest/import.ts'
import { type InferredResource, inferResources } from '../../ingest/infer/definitions.ts'
import { draftsFromJson } from '../../ingest/infer/from-json.ts'
import { draftFromTable } from '../../ingest/infer/from-table.ts'
import type { ReadingOptions } from '../../ingest/settings.ts'
import type { CoreDefinition } from '../../model/definition.ts'
import { literally } from '../../model/literally.ts'
import type { Resource } from '../../model/model.ts'
import { createModel } from '../../rest/model.ts'
import { CommandFailure } from '../failure.ts'
import { withDataFile } from '../import/data-file.ts'
import { withStore } from '../import/database.ts'
import { withProgress } from '../import/progress.ts'
import { serveCommand, writeApiFile } from './write-api-file.ts'

/** Fills a new SQLite file, and gives the number of rows of each resource. */
async function fill(path: string, definition: CoreDefinition, resources: InferredResource[], file: DataFile) {
  const model = createModel(definition, { database: `sqlite:${path}`, env: false })
  const jobs = resources
    .toSorted((a, b) => a.importOrder - b.importOrder)
    .map(({ name, draft }) => {
      const resource = model.resources.get(name) as Resource
      return { resource, source: draft.rows(resource) }
    })
  const counts = await withStore(model, (store) =>
    withProgress(file, (onProgress) => importRows(store, jobs, { onProgress })),
  )
  return new Map(jobs.map(({ resource }, index) => [resource.name, counts[index]?.created ?? 0]))
}

/** Puts both files in place, or neither. */
function publish(filled: string, database: string, writeOther: () => void): void {
  try {
    mkdirSync(dirname(database), { recursive: true })
    copyFileSync(filled, database, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE)
  } catch (error) {
    throw new CommandFailure(
      `Cannot write ${database}: ${(error as Error).message}. Name another file with -o.`,
    )
  }
  try {
    writeOther()
  } catch (error) {
    rmSync(database)
    throw error
  }
}

function summary({ name, definition, notes }: InferredResource, rows: number): string[] {
  const fields = Object.entries(definition.fields).map(([key, type]) => {
    return `${key}: ${typeof type === 'string' ? type : '{…}'}`
  })
  return [`${name}: ${counted(rows, 'row')}`, ...[fields.join(', '), ...notes].map((line) => `  ${line}`)]
}

/** Turns a `db.json`, a list of rows or a spreadsheet into an API file, and a database of the same name. */
export async function initFromData(source: string, output: string, options: ReadingOptions): Promise<void> {
  const databaseName = `${parse(output).name}.db`
  const database = join(dirname(output), databaseName)
  // SQLite would play the journal of an earlier database into the new one.
  const taken = ['', '-wal', '-journal'].map((suffix) => database + suffix).find((path) => existsSync(path))
  if (taken) {
    throw new CommandFailure(
      `${taken} exists, and init never overwrites. Move it away, or name another API file with -o.`,
    )
  }
  await withDataFile(source, options, async (file) => {
    const content = file.read(options)
    const { name } = parse(source)
    const resources = inferResources(
      'json' in content
        ? draftsFromJson(name, content.json, options)
        : [draftFromTable(name, content.table, options)],
    )
    const definition = {
      database: literally(`sqlite:${databaseName}`),
      resources: Object.fromEntries(resources.map((resource) => [resource.name, resource.definition])),
    }
    const scratch = mkdtempSync(join(tmpdir(), 'kairos-'))
    try {
      const filled = join(scratch, 'filled.db')
      const rows = await fill(filled, definition, resources, file)
      publish(filled, database, () => writeApiFile(output, definition))
      const lines = resources.flatMap((resource) => summary(resource, rows.get(resource.name) ?? 0))
      console.log(
        [...lines, `Wrote ${output} and ${database}.`, `Next: ${serveCommand(output)}`]
          .map(printable)
          .join('\n'),
      )
    } finally {
      rmSync(scratch, { recursive: true, force: true })
    }
  })
}
