import { printable } from '../../config/issue.ts'
import { counted, withCommas } from '../../ingest/counted.ts'
import { importRows } from '../../ingest/import.ts'
import type { ImportCounts } from '../../ingest/row-importer.ts'
import type { ReadingOptions } from '../../ingest/settings.ts'
import { isTemporary } from '../../model/database-url.ts'
import type { Model, Resource } from '../../model/model.ts'
import { quote } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Store } from '../../stores/store.ts'
import { readApiFile } from '../api-file.ts'
import { CommandFailure } from '../failure.ts'
import { withDataFile } from './data-file.ts'
import { withStore } from './database.ts'
import { withProgress } from './progress.ts'

export interface ImportFlags extends ReadingOptions {
  readonly api: string
  readonly database?: string
  readonly dryRun?: boolean
  readonly upsert?: boolean
}

function writableResource({ resources }: Model, name: string, path: string): Resource {
  const resource = resources.get(name)
  if (!resource) {
    const hint = resources.has(path)
      ? 'Name the resource first, and then the data.'
      : (didYouMean(name, resources.keys()) ?? `It has ${[...resources.keys()].join(', ') || 'none'}.`)
    throw new CommandFailure(printable(`The API file has no resource ${quote(name)}. ${hint}`))
  }
  // `readOnly` is not checked: it applies to clients, and an import is how such a resource gets its rows.
  if (resource.source) {
    throw new CommandFailure(`${quote(name)} is read from another service, and stores no rows.`)
  }
  if (resource.key.length === 0) {
    throw new CommandFailure(`${quote(name)} has no key, so rows cannot be written to it.`)
  }
  return resource
}

function summary(
  { created, updated }: ImportCounts,
  resource: string,
  { dryRun, upsert }: ImportFlags,
): string {
  const parts = upsert ? ` (${withCommas(created)} new, ${withCommas(updated)} updated)` : ''
  const what = `${counted(created + updated, 'row')} into ${resource}${parts}`
  return dryRun ? `Would import ${what}. Nothing was stored.` : `Imported ${what}.`
}

export async function runImport(name: string, path: string, flags: ImportFlags): Promise<void> {
  const model = readApiFile(flags.api, { database: flags.database })
  const resource = writableResource(model, name, path)
  if (isTemporary(model.database) && !flags.dryRun) {
    throw new CommandFailure('A memory database would forget the rows at once. Name another with --database.')
  }
  await withDataFile(path, flags, async (file) => {
    const source = file.rows(resource, flags)
    for (const note of source.notes) console.error(printable(note))
    const work = (store: Store) =>
      withProgress(file, (onProgress) => importRows(store, [{ resource, source }], { ...flags, onProgress }))
    const [counts] = await withStore(model, work, flags.dryRun ? resource : undefined)
    for (const warning of source.warnings?.() ?? []) console.error(printable(warning))
    console.log(printable(summary(counts as ImportCounts, name, flags)))
  })
}
