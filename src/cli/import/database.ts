import { printable } from '../../config/issue.ts'
import { type Logger, silentLogger } from '../../controller/logger.ts'
import type { Model, Resource } from '../../model/model.ts'
import { openStore } from '../../stores/open.ts'
import { migrateDatabase } from '../../stores/sql/structure/migrate-database.ts'
import { MigrationRefused } from '../../stores/sql/structure/setup-errors.ts'
import type { Store } from '../../stores/store.ts'
import { DatabaseSetupError, StoreError } from '../../stores/store-error.ts'
import { CommandFailure, EXIT } from '../failure.ts'

const logger: Logger = {
  ...silentLogger,
  warn: (_, message) => console.error(`Warning: ${printable(message)}`),
}

/** Turns what a database refuses into the end of the command. */
function asFailure(error: unknown): unknown {
  if (error instanceof MigrationRefused) return new CommandFailure(error.message, EXIT.wrongData)
  if (error instanceof DatabaseSetupError) return new CommandFailure(error.message)
  if (!(error instanceof StoreError)) return error
  // A deferred constraint speaks up only at the commit.
  const isAboutRows = ['duplicate', 'missing_ref', 'invalid'].includes(error.kind)
  return new CommandFailure(
    `The import failed. ${error.message}`,
    isAboutRows ? EXIT.wrongData : EXIT.wrongCall,
  )
}

async function hasFittingTable(model: Model, table: Resource): Promise<boolean> {
  try {
    await migrateDatabase({ ...model, migrate: false, tables: [table] })
    return true
  } catch (error) {
    if (error instanceof DatabaseSetupError) return false
    throw error
  }
}

/** A dry run may not migrate. It uses the database where that already fits, or else an empty one. */
async function forRehearsal(model: Model, resource: Resource): Promise<Model> {
  const { steps } = await migrateDatabase(model, { dryRun: true, onStart: true })
  if (steps.length === 0) return { ...model, migrate: false }
  const tables = model.tables.filter(
    (table) => table === resource || resource.fields.some(({ ref }) => ref?.target === table),
  )
  const fitting = await Promise.all(tables.map((table) => hasFittingTable(model, table)))
  if (fitting.every(Boolean)) return { ...model, migrate: false, tables }
  if (fitting.some(Boolean)) {
    throw new CommandFailure(
      `The rows cannot be checked until the database is migrated, which a dry run does not do. Run "kairos migrate" first.`,
    )
  }
  console.error('The database is not migrated yet, so the rows are checked against an empty one.')
  return { ...model, database: 'sqlite::memory:' }
}

/** Runs `use` on the model's store, which is migrated first, unless this is a rehearsal for one resource. */
export async function withStore<Result>(
  model: Model,
  use: (store: Store) => Promise<Result>,
  rehearsed?: Resource,
): Promise<Result> {
  try {
    const store = await openStore(rehearsed ? await forRehearsal(model, rehearsed) : model, logger)
    return await use(store).finally(() => store.close())
  } catch (error) {
    throw asFailure(error)
  }
}
