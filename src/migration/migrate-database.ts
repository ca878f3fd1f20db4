import type { Model } from '../model/model.ts'
import { checkDatabaseUrl } from './check-url.ts'
import type { MigrateOptions, Migration } from './migrate.ts'
import { withStructure } from './open-structure.ts'
import { migrateOrCheck } from './prepare.ts'

/**
 * Migrates the model's database on a connection of its own; under `migrate: false` it only checks. A dry run
 * changes nothing and creates no file. Throws a `DatabaseSetupError`, and `MigrationRefused` is one.
 */
export async function migrateDatabase(
  model: Model,
  options: MigrateOptions = {},
): Promise<Omit<Migration, 'catalog'>> {
  if (model.database === 'memory') return { steps: [], warnings: [] }
  const urlWarnings = await checkDatabaseUrl(model)
  const whenMissing = options.dryRun ? 'takeAsEmpty' : 'create'
  const { steps, warnings } = await withStructure(
    model.database,
    model.migrate ? whenMissing : 'refuse',
    (structure) => migrateOrCheck(model, structure, options),
  )
  return { steps, warnings: [...urlWarnings, ...warnings] }
}
