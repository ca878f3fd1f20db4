import { unescape as percentDecoded } from 'node:querystring'
import { EMPTY_HOST, parseServerUrl } from '../../model/database-url.ts'
import { DatabaseSetupError } from '../store-error.ts'
import { PRISMA_ONLY, UrlOptions } from './url-options.ts'

/** What the URLs of PostgreSQL and MySQL have in common. A part that the URL leaves out is empty. */
export interface ServerUrl {
  readonly text: string
  readonly host: string
  readonly port: string
  readonly user: string
  readonly password: string
  readonly database: string
  readonly poolSize: number
  /** The limit on the wait for a free connection, if the URL sets one. */
  readonly poolSeconds: number | undefined
  readonly connectSeconds: number
  /** The remaining options, which differ between the databases. */
  readonly options: UrlOptions
}

function parse(text: string): URL | undefined {
  try {
    const url = parseServerUrl(text)
    // A `#`, or an `@` after the host, most likely comes from a password that is not percent-encoded.
    const isSplit = text.includes('#') || [url.pathname, ...url.searchParams.keys()].join().includes('@')
    return isSplit ? undefined : url
  } catch {
    return undefined
  }
}

export function readServerUrl(text: string): ServerUrl {
  const url = parse(text)
  if (!url) {
    throw new DatabaseSetupError(
      'The database URL is malformed. Write it like postgres://user:password@host:5432/name, and in a password write # as %23, / as %2F and ? as %3F.',
    )
  }
  const options = new UrlOptions(url.search)
  options.ignore(PRISMA_ONLY)
  return {
    text,
    host: url.hostname === EMPTY_HOST ? '' : percentDecoded(url.hostname.replace(/^\[|\]$/g, '')),
    port: url.port,
    user: percentDecoded(url.username),
    password: percentDecoded(url.password),
    database: percentDecoded(url.pathname.slice(1)),
    poolSize: options.takeCount('pool', 'connection_limit') ?? 10,
    poolSeconds: options.takeSeconds('pool_timeout'),
    connectSeconds: options.takeSeconds('connect_timeout') ?? 5,
    options,
  }
}

/** A server and a database as messages show them, with no credentials. */
export function displayAddress(
  scheme: string,
  host: string,
  port: number | string,
  database: string,
): string {
  const shown = host.startsWith('/') || !host.includes(':') ? host : `[${host}]`
  return `${scheme}://${shown}${port && `:${port}`}/${database}`
}
