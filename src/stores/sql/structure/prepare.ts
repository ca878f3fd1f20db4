import type { Model } from '../../../model/model.ts'
import { DatabaseSetupError } from '../../store-error.ts'
import type { Session } from '../session.ts'
import { align } from './align.ts'
import { wordsOf } from './apply.ts'
import type { Catalog } from './catalog.ts'
import { misfits, unfilledColumns } from './fit.ts'
import { type MigrateOptions, type Migration, MigrationRefused, migrate } from './migrate.ts'
import { readRecord } from './record.ts'
import type { OpenStructure, Structure } from './structure.ts'

/**
 * Makes a database ready to be served: migrates it, or under `migrate: false` checks that the file fits it.
 * The catalog that it gives spells tables and columns as the model does.
 */
export async function prepareDatabase(
  model: Model,
  session: Session,
  open: OpenStructure,
  warn: (message: string) => void,
): Promise<Catalog> {
  const { catalog, warnings } = await migrateOrCheck(model, session, open, { onStart: true })
  for (const warning of warnings) warn(warning)
  return catalog
}

/** Throws only `DatabaseSetupError`. */
export async function migrateOrCheck(
  model: Model,
  session: Session,
  open: OpenStructure,
  options: MigrateOptions,
): Promise<Migration> {
  try {
    const structure = await open(session)
    return await (model.migrate ? migrate(model, structure, options) : check(model, structure))
  } catch (cause) {
    return asSetupError(cause)
  }
}

export function asSetupError(cause: unknown): never {
  if (cause instanceof DatabaseSetupError) throw cause
  throw new DatabaseSetupError(`The structure of the database cannot be read or changed: ${wordsOf(cause)}`, {
    cause,
  })
}

async function check(model: Model, structure: Structure): Promise<Migration> {
  const stored = await structure.readCatalog()
  await readRecord(structure, stored)
  const catalog = new Map(align(stored, model.tables, structure.caseless))
  const reasons: string[] = []
  const warnings: string[] = []
  for (const resource of model.tables) {
    const found = misfits(resource, catalog)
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
