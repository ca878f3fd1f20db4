import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import type { Catalog } from '../stores/sql/catalog.ts'
import type { Session } from '../stores/sql/session.ts'
import { findMismatches, unfilledColumns } from './compatibility.ts'
import { matchNames } from './match-names.ts'
import { type MigrateOptions, type Migration, migrate } from './migrate.ts'
import { openStructure } from './open-structure.ts'
import { readRecord } from './record.ts'
import { asSetupError, MigrationRefused } from './setup-errors.ts'
import type { Structure } from './structure.ts'

/**
 * Makes a database ready to be served: migrates it, or under `migrate: false` checks that the file fits it.
 * The returned catalog names tables and columns as the model does.
 */
export async function prepareDatabase(model: Model, session: Session, logger: Logger): Promise<Catalog> {
  try {
    const structure = await openStructure(model.database, session)
    const { catalog, warnings } = await migrateOrCheck(model, structure, { onStart: true })
    for (const warning of warnings) logger.warn({}, warning)
    return catalog
  } catch (cause) {
    throw asSetupError(cause)
  }
}

export function migrateOrCheck(
  model: Model,
  structure: Structure,
  options: MigrateOptions,
): Promise<Migration> {
  return model.migrate ? migrate(model, structure, options) : check(model, structure)
}

async function check(model: Model, structure: Structure): Promise<Migration> {
  const stored = await structure.readCatalog(model.tables)
  // The record is read only to refuse a newer format.
  await readRecord(structure, stored)
  const catalog = new Map(matchNames(stored, model.tables, structure.caseInsensitive))
  const reasons: string[] = []
  const warnings: string[] = []
  for (const resource of model.tables) {
    const found = findMismatches(resource, catalog)
    const table = catalog.get(resource.table)
    if (table && found.length === 0) warnings.push(...unfilledColumns(resource, table))
    else if (resource.role === 'bookkeeping') catalog.delete(resource.table)
    else reasons.push(...found)
  }
  if (reasons.length === 0) return { steps: [], warnings, catalog }
  throw new MigrationRefused([
    ...reasons,
    'With "migrate: false" Kairos changes no table. Correct the file or the database, or take that line out.',
  ])
}
