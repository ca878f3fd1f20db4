import type { Model } from '../model/model.ts'
import type { FormerLocation } from '../stores/sql/database.ts'
import { databaseFor } from '../stores/sql/databases.ts'
import type { Session } from '../stores/sql/session.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { openStructure } from './open-structure.ts'
import { readRecord } from './record.ts'
import { asSetupError } from './setup-errors.ts'

const MAX_NAMES = 5

/**
 * Returns a warning for each option of the model's URL that has no effect. Throws if earlier releases took the URL
 * to mean another place and the model's tables are there, because their rows would seem to be lost.
 */
export async function checkDatabaseUrl(model: Model): Promise<readonly string[]> {
  const database = await databaseFor(model.database)
  const { warnings, former } = database.inspectUrl(model.database)
  // A place that cannot be opened has not been in use.
  const session = former && (await database.openSession(former.url, 'refuse').catch(() => undefined))
  if (!former || !session) return warnings
  try {
    await refuseIfInUse(model, former, session)
    return warnings
  } catch (cause) {
    throw asSetupError(cause)
  } finally {
    await session.close()
  }
}

async function refuseIfInUse(model: Model, former: FormerLocation, session: Session): Promise<void> {
  const tables = await former.listTables(session)
  if (tables.length === 0) return
  const structure = await openStructure(former.url, session)
  const fold = (name: string) => (structure.caseInsensitive.tables ? name.toLowerCase() : name)
  const names = new Set(
    model.tables.flatMap(({ role, table }) => (role === 'bookkeeping' ? [] : fold(table))),
  )
  const renamed = model.tables.flatMap(({ renamedFrom }) => renamedFrom ?? []).map(fold)
  const found = tables.filter(({ name }) => names.has(fold(name)) || renamed.includes(fold(name)))
  if (found.length === 0) return
  if (found.length < names.size) {
    // Another program may have a table of the same name. The record tells if Kairos has migrated it.
    const record = await readRecord(structure, await structure.readCatalog())
    if (!record.some((table) => found.some(({ name }) => fold(name) === fold(table.name)))) return
  }
  const shown = found.slice(0, MAX_NAMES).map(({ name }) => name)
  throw new DatabaseSetupError(
    `The database URL leads to ${former.current}, but earlier releases of Kairos used ${found[0]?.place}, which has ` +
      `tables of this API file (${shown.join(', ')}${found.length > MAX_NAMES ? ', …' : ''}). Nothing was changed. ${former.advice}`,
  )
}
