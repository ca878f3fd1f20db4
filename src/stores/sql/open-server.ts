import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import type { Dialect } from './dialect.ts'
import { ServerStore } from './server-store.ts'
import { type Connect, reachServer } from './server-url.ts'
import { type DatabaseKind, type Session, sessionOn } from './session.ts'
import { prepareDatabase } from './structure/prepare.ts'
import { SqlTables } from './table.ts'

export interface ServerDatabase {
  readonly kind: DatabaseKind
  readonly connect: Connect
  readonly structure: Parameters<typeof prepareDatabase>[2]
  /** Asks the server what it can do. */
  dialect(session: Session): Promise<Dialect>
}

export async function openServer(database: ServerDatabase, model: Model, logger: Logger): Promise<Store> {
  const { server, connection } = await reachServer(model.database, database.connect)
  const session = sessionOn(database.kind, connection)
  try {
    const catalog = await prepareDatabase(model, session, database.structure, (text) => logger.warn({}, text))
    const dialect = await database.dialect(session)
    const seconds = model.limits.requestSeconds
    const connect = () => database.connect(server, seconds)
    const pool = { connect, size: server.poolSize, seconds, dialect, logger }
    return new ServerStore(new SqlTables(model, catalog, dialect), pool, model.limits)
  } finally {
    await session.close()
  }
}
