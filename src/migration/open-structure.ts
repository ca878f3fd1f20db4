import type { WhenMissing } from '../stores/sql/database.ts'
import { type DatabaseKind, databaseFor, databaseKind } from '../stores/sql/databases.ts'
import type { Session } from '../stores/sql/session.ts'
import { asSetupError } from './setup-errors.ts'
import type { OpenStructure, Structure } from './structure.ts'

const STRUCTURES: Record<DatabaseKind, () => Promise<OpenStructure>> = {
  sqlite: async () => (await import('./sqlite/structure.ts')).sqliteStructure,
  postgres: async () => (await import('./postgres/structure.ts')).postgresStructure,
  mysql: async () => (await import('./mysql/structure.ts')).mysqlStructure,
}

/** The structure of the database at `url`, read and changed through `session`. */
export async function openStructure(url: string, session: Session): Promise<Structure> {
  return (await STRUCTURES[databaseKind(url)]())(session)
}

/** Lends `use` the structure of a database, on a connection of its own. Throws only `DatabaseSetupError`. */
export async function withStructure<Result>(
  url: string,
  whenMissing: WhenMissing,
  use: (structure: Structure) => Promise<Result>,
): Promise<Result> {
  const session = await (await databaseFor(url)).openSession(url, whenMissing)
  try {
    return await use(await openStructure(url, session))
  } catch (cause) {
    throw asSetupError(cause)
  } finally {
    await session.close()
  }
}
