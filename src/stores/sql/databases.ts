import { DatabaseSetupError } from '../store-error.ts'
import type { Database, WhenMissing } from './database.ts'
import { asSetupError } from './structure/setup-errors.ts'
import type { Structure } from './structure/structure.ts'

/** The kind of database that a URL names. Only its driver is loaded. */
export async function databaseFor(url: string): Promise<Database> {
  if (/^sqlite:/i.test(url)) return (await import('./sqlite/database.ts')).sqlite
  if (/^postgres(?:ql)?:/i.test(url)) return (await import('./postgres/database.ts')).postgres
  if (/^(?:mysql|mariadb):/i.test(url)) return (await import('./mysql/database.ts')).mysql
  throw new DatabaseSetupError('The database URL must start with sqlite:, postgres:// or mysql://.')
}

/** Lends `use` the structure of a database, on a connection of its own. Throws only `DatabaseSetupError`. */
export async function withStructure<Result>(
  url: string,
  whenMissing: WhenMissing,
  use: (structure: Structure) => Promise<Result>,
): Promise<Result> {
  const database = await databaseFor(url)
  const session = await database.openSession(url, whenMissing)
  try {
    return await use(await database.openStructure(session))
  } catch (cause) {
    throw asSetupError(cause)
  } finally {
    await session.close()
  }
}
