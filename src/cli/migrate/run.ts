import { printable } from '../../config/issue.ts'
import { counted } from '../../ingest/counted.ts'
import { migrateDatabase } from '../../migration/migrate-database.ts'
import { MigrationRefused } from '../../migration/setup-errors.ts'
import type { Model } from '../../model/model.ts'
import { readApiFile } from '../api-file.ts'
import { warn } from '../warn.ts'

export interface MigrateFlags {
  readonly database?: string
  readonly dryRun?: boolean
  readonly allowDataLoss?: boolean
}

export async function runMigrate(
  file: string,
  { database, dryRun, allowDataLoss }: MigrateFlags,
): Promise<void> {
  const model = readApiFile(file, { database })
  const { steps, warnings } = await migrateDatabase(model, { dryRun, allowDataLoss }).catch((error) => {
    if (dryRun && error instanceof MigrationRefused) show(error.steps)
    throw error
  })
  for (const warning of warnings) warn(warning)
  show(steps)
  console.log(summary(model, steps.length, dryRun))
}

function summary({ database, migrate }: Model, steps: number, dryRun = false): string {
  if (database === 'memory') return 'Nothing to do: a database in memory starts empty each time.'
  if (!migrate) return 'Nothing to do: the file fits the database, and says "migrate: false".'
  if (steps === 0) return 'Nothing to do: the database is up to date.'
  const count = counted(steps, 'step')
  return dryRun ? `${count} to apply. This was a dry run, and nothing was changed.` : `Applied ${count}.`
}

function show(steps: readonly string[]): void {
  for (const step of steps) console.log(printable(step))
}
