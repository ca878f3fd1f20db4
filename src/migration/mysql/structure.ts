import type { Session } from '../../stores/sql/session.ts'
import type { OpenStructure, Structure } from '../structure.ts'
import { alter, checkColumnChange } from './alter.ts'
import { readCatalog } from './catalog.ts'
import { tableSql } from './definitions.ts'
import { inspect } from './inspect.ts'
import { syntax } from './syntax.ts'
import { adaptType, canRefer, columnType, plainType } from './types.ts'

/** Locks belong to the server, not to a database, and their names have at most 64 characters. */
const LOCK = "CONCAT('kairos:', LEFT(SHA2(DATABASE(), 256), 40))"

export const mysqlStructure: OpenStructure = async (session) => {
  const [server] = await session.query(
    'SELECT VERSION() AS version, @@lower_case_table_names AS caseInsensitive',
  )
  const mariadb = String(server?.version).includes('MariaDB')
  // Even utf8mb4_bin takes "a" and "a " for equal.
  const collation = mariadb ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin'
  const read: Structure['readCatalog'] = (resources = []) =>
    readCatalog(session, { mariadb, ownCollation: collation }, resources)
  return {
    ...syntax,
    session,
    caseInsensitive: { tables: Number(server?.caseInsensitive) > 0, columns: true },
    shared: true,
    foreignKeysBlockColumnChanges: true,
    separateForeignKeySteps: true,
    commitsEachStep: true,
    plainType: (storage) => plainType(storage, collation),
    columnType: (field, resource, referenced) => columnType(field, resource, collation, referenced),
    adaptType: (from, to, field) => adaptType(from, to, field, collation),
    canRefer,
    collated: (sql, name) => `CONVERT(${sql} USING ${name.split('_')[0]}) COLLATE ${name}`,
    checkColumnChange: (table, change) => checkColumnChange(session, table, change),
    readCatalog: read,
    inspect: (table) => inspect(session, table),
    create: async (table) => void (await session.query(tableSql(table, collation))),
    alter: (table, steps) => alter(session, table, steps, read),
    exclusively: (run) => locked(session, run),
  }
}

async function locked<Result>(session: Session, run: () => Promise<Result>): Promise<Result> {
  // MariaDB has no infinite timeout for GET_LOCK.
  for (let held: unknown = 0; held !== 1; ) {
    held = (await session.query(`SELECT GET_LOCK(${LOCK}, 60) AS held`))[0]?.held
    if (held === null) throw new Error('The wait for the migration lock was interrupted.')
  }
  try {
    return await run()
  } finally {
    // A lost connection has given the lock up already.
    await session.query(`DO RELEASE_LOCK(${LOCK})`).catch(() => {})
  }
}
