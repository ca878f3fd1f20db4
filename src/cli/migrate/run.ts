import { printable } from '../../config/issue.ts'
import { migrateDatabase } from '../../stores/sql/structure/migrate-database.ts'
import { MigrationRefused } from '../../stores/sql/structure/setup-errors.ts'
import { DatabaseSetupError } from '../../stores/store-error.ts'
import { readApiFile } from '../api-model.ts'
import { CommandFailure, EXIT } from '../failure.ts'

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
    if (!(error instanceof DatabaseSetupError)) throw error
    if (!(error instanceof MigrationRefused)) throw new CommandFailure(error.message)
    if (dryRun) show(error.steps)
    throw new CommandFailure(error.message, EXIT.wrongData)
  })
  for (const warning of warnings) console.error(`Warning: ${printable(warning)}`)
  show(steps)
  const count = steps.length === 1 ? '1 step' : `${steps.length} steps`
  if (model.database === 'memory') console.log('Nothing to do: a database in memory starts empty each time.')
  else if (!model.migrate)
    console.log('Nothing to do: the file fits the database, and says "migrate: false".')
  else if (steps.length === 0) console.log('Nothing to do: the database is up to date.')
  else
    console.log(
      dryRun ? `${count} to apply. This was a dry run, and nothing was changed.` : `Applied ${count}.`,
    )
}

function show(steps: readonly string[]): void {
  for (const step of steps) console.log(printable(step))
}
