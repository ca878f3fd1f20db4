import type { Logger } from '../../../controller/logger.ts'
import type { Model } from '../../../model/model.ts'
import type { Store } from '../../store.ts'
import type { Database, Prepare, WhenMissing } from '../database.ts'
import { type Session, sessionOn } from '../session.ts'
import { SqlTables } from '../table.ts'
import type { SqliteConnection } from './connection.ts'
import { sqliteDialect } from './dialect.ts'
import { SqliteFile } from './file.ts'
import { addFunctions } from './functions.ts'
import { SqliteStore } from './store.ts'
import { inspectSqliteUrl } from './url.ts'
import { SqliteWriter } from './writer.ts'

/** Finds deferred foreign keys, and constraints or triggers that roll back. Either can fail a shared commit. */
const ENDANGERS_COMMITS = `
  select 1 from sqlite_schema where sql like '%initially%deferred%' or sql like '%rollback%' limit 1`

/** Outside WAL, a write that spills its pages to the file locks readers out until it ends. */
const SPILL_PAGES = 16_384

async function openStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store> {
  const file = new SqliteFile(model.database)
  const connections: SqliteConnection[] = []
  try {
    const driver = await file.connect({ create: model.migrate })
    connections.push(driver)
    const session = sessionOn(driver)
    const catalog = await prepare(session)
    const sharesCommits = (await session.query(ENDANGERS_COMMITS)).length === 0
    const [journal] = await session.query('pragma journal_mode')
    if (journal?.journal_mode !== 'wal') await session.query(`pragma cache_spill = ${SPILL_PAGES}`)

    const reader = await file.connect({ create: false })
    connections.push(reader)
    await reader.run('pragma query_only = on', [])
    for (const connection of connections) {
      connection.busyTimeoutSeconds = model.limits.requestSeconds
      addFunctions(connection.database)
    }
    const tables = new SqlTables(model, catalog, sqliteDialect)
    const writer = new SqliteWriter(driver, { tables, limits: model.limits, logger, sharesCommits })
    return new SqliteStore(tables, { file, reader, writer, logger })
  } catch (error) {
    for (const connection of connections) connection.close()
    throw error
  } finally {
    file.discard()
  }
}

async function openSession(url: string, whenMissing: WhenMissing): Promise<Session> {
  let file = new SqliteFile(url)
  if (whenMissing === 'takeAsEmpty' && file.isMissing) file = new SqliteFile('sqlite::memory:')
  const session = sessionOn(await file.connect({ create: whenMissing === 'create' }))
  return { ...session, close: () => session.close().finally(() => file.discard()) }
}

export const sqlite: Database = { inspectUrl: inspectSqliteUrl, openStore, openSession }
