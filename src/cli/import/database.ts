import { type Logger, silentLogger } from '../../controller/logger.ts'
import { ImportFailed } from '../../ingest/import.ts'
import { migrateDatabase } from '../../migration/migrate-database.ts'
import { openStore } from '../../migration/open-store.ts'
import type { Model, Resource } from '../../model/model.ts'
import type { Store } from '../../stores/store.ts'
import { blamesRow, DatabaseSetupError } from '../../stores/store-error.ts'
import { CommandFailure, EXIT } from '../failure.ts'
import { warn } from '../warn.ts'

const logger: Logger = { ...silentLogger, warn: (_, message) => warn(message) }

function importFailure({ cause, message, inDoubt }: ImportFailed): CommandFailure {
  const failed = `The import failed. ${message}`
  // A deferred constraint fails only at the commit.
  if (blamesRow(cause)) return new CommandFailure(`${failed} Nothing was stored.`, EXIT.wrongData)
  const advice = inDoubt
    ? 'It was lost during the commit, so all rows are stored or none. Look which, before you import again.'
    : 'Nothing was stored. Check the database and your rights in it, and import again.'
  return new CommandFailure(`${failed} ${advice}`)
}

async function isTableUpToDate(model: Model, table: Resource): Promise<boolean> {
  try {
    await migrateDatabase({ ...model, migrate: false, tables: [table] })
    return true
  } catch (error) {
    if (error instanceof DatabaseSetupError) return false
    throw error
  }
}

/** A dry run may not migrate. It uses the database if its tables are up to date, or else an empty one. */
async function forDryRun(model: Model, resource: Resource): Promise<Model> {
  const { steps } = await migrateDatabase(model, { dryRun: true, onStart: true })
  if (steps.length === 0) return { ...model, migrate: false }
  const tables = model.tables.filter(
    (table) => table === resource || resource.fields.some(({ ref }) => ref?.target === table),
  )
  const upToDate = await Promise.all(tables.map((table) => isTableUpToDate(model, table)))
  if (upToDate.every(Boolean)) return { ...model, migrate: false, tables }
  if (upToDate.some(Boolean)) {
    throw new CommandFailure(
      `The rows cannot be checked until the database is migrated, which a dry run does not do. Run "kairos migrate" first.`,
    )
  }
  console.error('The database is not migrated yet, so the rows are checked against an empty one.')
  return { ...model, database: 'sqlite::memory:' }
}

/** Runs `use` on the model's store, which is migrated first, unless this is a dry run. */
export async function withStore<Result>(
  model: Model,
  use: (store: Store) => Promise<Result>,
  dryRunOf?: Resource,
): Promise<Result> {
  try {
    const store = await openStore(dryRunOf ? await forDryRun(model, dryRunOf) : model, logger)
    return await use(store).finally(() => store.close())
  } catch (error) {
    throw error instanceof ImportFailed ? importFailure(error) : error
  }
}
