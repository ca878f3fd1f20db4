import { DatabaseSetupError } from '../store-error.ts'
import type { ServerConnection } from './connection.ts'
import { type Tls, takeTls } from './tls.ts'
import { takeCount } from './url-options.ts'

/** The URL of a PostgreSQL or MySQL database, taken apart. */
export interface Server {
  /** With only those options left that differ between the databases. */
  readonly url: URL
  /** Undefined where the URL says nothing of it. */
  readonly tls: Tls | false | undefined
  readonly poolSize: number
  readonly connectSeconds: number
}

/** Connects. The server itself stops any statement that takes longer than `statementSeconds`. */
export type Connect = (server: Server, statementSeconds?: number) => Promise<ServerConnection>

function readServerUrl(text: string): Server {
  // Text after a `#` is most likely the rest of a password.
  if (!URL.canParse(text) || text.includes('#') || new URL(text).pathname.includes('@')) {
    throw new DatabaseSetupError(
      'The database URL is malformed. Write it like postgres://user:password@host:5432/name, and in a password write # as %23, / as %2F and ? as %3F.',
    )
  }
  const url = new URL(text)
  return {
    url,
    tls: takeTls(url),
    poolSize: takeCount(url, 'pool', 10),
    connectSeconds: takeCount(url, 'connect_timeout', 5),
  }
}

const NO_TLS = /does not support (SSL|secure)/

/** Makes the first connection, and gives the settings that worked with it. */
export async function reachServer(url: string, connect: Connect) {
  const asked = readServerUrl(url)
  const reach = async (server: Server) => ({ server, connection: await connect(server) })
  try {
    return await reach(asked).catch((error: Error) => {
      const optional = asked.tls ? asked.tls.optional : false
      if (optional && NO_TLS.test(error.message)) return reach({ ...asked, tls: false })
      throw error
    })
  } catch (cause) {
    if (cause instanceof DatabaseSetupError) throw cause
    const { message, code } = cause as NodeJS.ErrnoException
    const place = `${asked.url.protocol}//${asked.url.host}${asked.url.pathname}`
    throw new DatabaseSetupError(
      `Cannot connect to ${place}: ${message || code}. Check that the server runs, that the database exists, and that the URL is right.`,
      { cause },
    )
  }
}
