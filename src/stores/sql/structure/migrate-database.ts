import type { Model } from '../../../model/model.ts'
import { databaseKind, openSession } from '../open-session.ts'
import { SqliteFile } from '../sqlite/file.ts'
import type { MigrateOptions, Migration } from './migrate.ts'
import { anyStructure } from './open-structure.ts'
import { migrateOrCheck } from './prepare.ts'

/**
 * Migrates the model's database on a connection of its own; under `migrate: false` it only checks. A dry run
 * changes nothing and creates no file. Throws a `DatabaseSetupError`, and `MigrationRefused` is one.
 */
export async function migrateDatabase(
  model: Model,
  options: MigrateOptions = {},
): Promise<Omit<Migration, 'catalog'>> {
  const { database } = model
  if (database === 'memory') return { steps: [], warnings: [] }
  const isFile = databaseKind(database) === 'sqlite' && !database.startsWith('sqlite::memory:')
  // A file that is not there yet would start as an empty one.
  const imagined = options.dryRun && model.migrate && isFile && !new SqliteFile(database).exists
  const session = await openSession(imagined ? 'sqlite::memory:' : database, {
    readOnly: options.dryRun || !model.migrate,
  })
  const { steps, warnings } = await migrateOrCheck(model, session, anyStructure, options).finally(
    session.close,
  )
  return { steps, warnings }
}
