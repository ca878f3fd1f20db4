import { readFileSync } from 'node:fs'
import { DatabaseSetupError } from '../store-error.ts'
import type { ServerConnection } from './connection.ts'

export interface Tls {
  readonly verify: 'nothing' | 'authority' | 'identity'
  /** A server that offers no TLS will do. */
  readonly optional: boolean
  readonly files: { ca?: Buffer; cert?: Buffer; key?: Buffer }
}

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

/** The names of PostgreSQL's `sslmode`, then those of MySQL's `ssl-mode` and of the drivers' `ssl`. */
const TLS_MODES = {
  disable: ['disabled', 'false', '0'],
  prefer: ['preferred', 'allow'],
  require: ['required', 'no-verify'],
  'verify-ca': ['verify_ca'],
  'verify-full': ['verify_identity', 'true', '1', '{"rejectunauthorized":true}'],
}

/** Removes an option, which has any of these names, and gives its value. */
export function takeOption(url: URL, ...names: string[]): string | undefined {
  const value = names.map((name) => url.searchParams.get(name)).find((found) => found !== null)
  for (const name of names) url.searchParams.delete(name)
  return value
}

function takeCount(url: URL, name: string, fallback: number): number {
  const text = takeOption(url, name)
  if (text === undefined) return fallback
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text)
  throw new DatabaseSetupError(`The option ${name} of the database URL must be a number from 1 to 9999.`)
}

function takeFile(url: URL, ...names: string[]): Buffer | undefined {
  const path = takeOption(url, ...names)
  try {
    return path === undefined || path === 'system' ? undefined : readFileSync(path)
  } catch (cause) {
    throw new DatabaseSetupError(`Cannot read ${path}, which the database URL names as ${names[0]}.`, {
      cause,
    })
  }
}

function takeTls(url: URL): Server['tls'] {
  const files = {
    ca: takeFile(url, 'sslrootcert', 'ssl-ca'),
    cert: takeFile(url, 'sslcert', 'ssl-cert'),
    key: takeFile(url, 'sslkey', 'ssl-key'),
  }
  const implied = files.ca ? 'verify-ca' : files.cert && 'verify-full'
  const name = takeOption(url, 'sslmode', 'ssl-mode', 'sslMode', 'ssl')?.toLowerCase() ?? implied
  if (name === undefined) return undefined
  const [mode] = Object.entries(TLS_MODES).find((names) => names.flat().includes(name)) ?? []
  if (mode === undefined) {
    const modes = Object.keys(TLS_MODES).join(', ')
    throw new DatabaseSetupError(`The option sslmode of the database URL must be one of ${modes}.`)
  }
  if (mode === 'disable') return false
  const verify =
    mode === 'verify-full' ? 'identity' : mode === 'verify-ca' || files.ca ? 'authority' : 'nothing'
  return { verify, optional: mode === 'prefer', files }
}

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
