import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import { DatabaseSetupError } from '../store-error.ts'
import { connectAdvice } from './connect-advice.ts'
import type { ServerConnection } from './connection.ts'
import type { Database, FormerLocation, Prepare } from './database.ts'
import type { Dialect } from './dialect.ts'
import { ServerStore } from './server-store.ts'
import { readServerUrl, type ServerUrl } from './server-url.ts'
import { type Session, sessionOn } from './session.ts'
import { SqlTables } from './table.ts'
import type { Tls } from './tls.ts'

/** The server that a URL names, as one driver reaches it. */
export interface Server {
  /** For messages, so it has no credentials. */
  readonly address: string
  readonly tls: Tls | false
  readonly former?: FormerLocation
  /** The server itself cancels any statement that takes longer than `statementSeconds`. */
  connect(tls: Tls | false, statementSeconds?: number): Promise<ServerConnection>
  /** Whether an error of `connect` says that the server does not take TLS from this client. */
  declinesTls(error: Error): boolean
}

interface ServerDriver {
  /** Takes the remaining options out of the URL. */
  serverAt(url: ServerUrl): Server
  /** Asks the server what it can do. */
  readDialect(session: Session): Promise<Dialect>
}

const isHandshakeFailure = (error: Error) => /SSL routines|before secure TLS connection/.test(error.message)

/** Opens connections to one server, and falls back to clear text where TLS is only preferred. */
class Connector {
  readonly url: ServerUrl
  readonly server: Server
  /** Saves each later connection a failed attempt. */
  #declinedTls = false

  constructor(text: string, driver: ServerDriver) {
    this.url = readServerUrl(text)
    this.server = driver.serverAt(this.url)
  }

  async connect(statementSeconds?: number): Promise<ServerConnection> {
    const { server } = this
    const { tls } = server
    if (tls && !this.#declinedTls) {
      try {
        return await server.connect(tls, statementSeconds)
      } catch (error) {
        if (!tls.optional) throw error
        this.#declinedTls = server.declinesTls(error as Error)
        // An old server may offer only versions of TLS that Node refuses.
        const isUnusable = tls.verify === 'nothing' && isHandshakeFailure(error as Error)
        if (!this.#declinedTls && !isUnusable) throw error
      }
    }
    return server.connect(false, statementSeconds).catch((error) => {
      // The server may have begun to require TLS, so the next connection tries it again.
      this.#declinedTls = false
      throw error
    })
  }

  async openSession(): Promise<Session> {
    try {
      return sessionOn(await this.connect())
    } catch (cause) {
      if (cause instanceof DatabaseSetupError) throw cause
      const { message, code } = cause as NodeJS.ErrnoException
      const failure = `Cannot connect to ${this.server.address}: ${message || code}. ${connectAdvice(message)}`
      throw new DatabaseSetupError([failure, ...this.url.options.warnings].join('\n'), { cause })
    }
  }
}

/** A database that is reached over a socket. Kairos never creates one. */
export function serverDatabase(driver: ServerDriver): Database {
  function inspectUrl(text: string) {
    const { url, server } = new Connector(text, driver)
    return { warnings: url.options.warnings, former: server.former }
  }

  async function openStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store> {
    const connector = new Connector(model.database, driver)
    const session = await connector.openSession()
    try {
      const catalog = await prepare(session)
      const dialect = await driver.readDialect(session)
      const seconds = model.limits.requestSeconds
      const pool = {
        connect: () => connector.connect(seconds),
        size: connector.url.poolSize,
        waitSeconds: Math.min(seconds, connector.url.poolSeconds ?? seconds),
        statementSeconds: seconds,
        dialect,
        logger,
      }
      return new ServerStore(new SqlTables(model, catalog, dialect), pool, model.limits)
    } finally {
      await session.close()
    }
  }

  return { inspectUrl, openStore, openSession: async (url) => new Connector(url, driver).openSession() }
}
