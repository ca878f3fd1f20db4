import type { Model } from '../model/model.ts'
import { BOOKKEEPING_PREFIX } from '../model/names.ts'
import type { FormerLocation } from '../stores/sql/database.ts'
import { databaseFor } from '../stores/sql/databases.ts'
import type { Session } from '../stores/sql/session.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { openStructure, withStructure } from './open-structure.ts'
import { readRecord } from './record.ts'
import { asSetupError } from './setup-errors.ts'

const MAX_NAMES = 5

/**
 * Returns a warning for each option of the model's URL that has no effect. Throws if earlier releases took the URL
 * to mean another place and the model's tables are there, because their rows would seem to be lost. Tables that
 * Kairos never migrated do not count where the URL now leads to tables of the same names.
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

/** A place that cannot be opened has no tables to serve. */
const tablesAt = (url: string): Promise<string[]> =>
  withStructure(url, 'refuse', async (structure) => [...(await structure.readCatalog()).keys()]).catch(
    () => [],
  )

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
  // Another program may have tables of the same names. The record tells if Kairos has migrated them.
  const record = await readRecord(structure, await structure.readCatalog())
  const foundNames = found.map(({ name }) => fold(name))
  if (!record.some(({ name }) => foundNames.includes(fold(name)))) {
    if (found.length < names.size) return
    const hasLostRecord =
      record.length === 0 && tables.some(({ name }) => name.startsWith(BOOKKEEPING_PREFIX))
    const current = hasLostRecord ? [] : (await tablesAt(model.database)).map(fold)
    if (foundNames.every((name) => current.includes(name))) return
  }
  const shown = found.slice(0, MAX_NAMES).map(({ name }) => name)
  throw new DatabaseSetupError(
    `The database URL leads to ${former.current}, but earlier releases of Kairos used ${found[0]?.place}, which has ` +
      `tables of this API file (${shown.join(', ')}${found.length > MAX_NAMES ? ', …' : ''}). Nothing was changed. ${former.advice}`,
  )
}
