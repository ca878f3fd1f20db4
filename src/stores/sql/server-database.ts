import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import type { Database, Prepare } from './database.ts'
import type { Dialect } from './dialect.ts'
import { ServerStore } from './server-store.ts'
import { type Connect, reachServer } from './server-url.ts'
import { type Session, sessionOn } from './session.ts'
import { SqlTables } from './table.ts'

interface ServerParts {
  readonly connect: Connect
  /** Asks the server what it can do. */
  readDialect(session: Session): Promise<Dialect>
}

/** A database that is reached over a socket. Kairos never creates one. */
export function serverDatabase({ connect, readDialect }: ServerParts): Database {
  async function openStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store> {
    const { server, connection } = await reachServer(model.database, connect)
    const session = sessionOn(connection)
    try {
      const catalog = await prepare(session)
      const dialect = await readDialect(session)
      const seconds = model.limits.requestSeconds
      const pool = {
        connect: () => connect(server, seconds),
        size: server.poolSize,
        seconds,
        dialect,
        logger,
      }
      return new ServerStore(new SqlTables(model, catalog, dialect), pool, model.limits)
    } finally {
      await session.close()
    }
  }
  const openSession = async (url: string) => sessionOn((await reachServer(url, connect)).connection)
  return { openStore, openSession }
}
