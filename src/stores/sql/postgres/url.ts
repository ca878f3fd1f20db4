import type pg from 'pg'
import { formatServerUrl, parseServerUrl } from '../../../model/database-url.ts'
import { DatabaseSetupError } from '../../store-error.ts'
import type { FormerLocation } from '../database.ts'
import { doubleQuoted } from '../quotes.ts'
import { displayAddress, type ServerUrl } from '../server-url.ts'
import { mayAskForTls, type Tls, takeTls } from '../tls.ts'
import { invalidOption, type UrlOptions } from '../url-options.ts'
import { type Settings, takeSettings } from './settings.ts'

/** A PostgreSQL URL with every option read. libpq's environment variables fill in where it is silent. */
export interface PostgresUrl {
  readonly address: string
  readonly client: pg.ClientConfig
  readonly tls: Tls | false
  readonly settings: Settings
  readonly schema: string | undefined
  readonly requiresChannelBinding: boolean
  /** The URL says that a pooler is in the way, so it need not be detected. */
  readonly namesPooler: boolean
  readonly former: FormerLocation | undefined
}

const VISIBLE_TABLES = `
  select current_database()::text as database, n.nspname::text as schema, c.relname::text as name
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where n.nspname = any (current_schemas(false)) and c.relkind in ('r', 'p', 'f', 'v', 'm') and pg_table_is_visible(c.oid)`

function searchPathOption(schema: string): string {
  const name = /^[a-z_][a-z\d_]*$/.test(schema) ? schema : doubleQuoted(schema).replace(/[\s\\]/g, '\\$&')
  return `options=-csearch_path=${encodeURIComponent(name)}`
}

/** Earlier releases ignored the options `dbname` and `schema`. */
function formerLocation(text: string, database?: string, schema?: string): FormerLocation | undefined {
  if (database === undefined && schema === undefined) return undefined
  const url = parseServerUrl(text)
  for (const name of ['dbname', 'schema']) url.searchParams.delete(name)
  const join = (separator: string, ...parts: (string | undefined)[]) => parts.filter(Boolean).join(separator)
  const given = join(' and ', database && 'dbname', schema && 'schema')
  const instead = join(
    ' and ',
    database && `${database} as the path of the URL`,
    schema && searchPathOption(schema),
  )
  return {
    url: formatServerUrl(url),
    current: join(' of ', schema && `the schema ${schema}`, database && `the database ${database}`),
    advice: `To keep using these tables, take ${given} out of the URL. To leave them behind, write ${instead} instead.`,
    async listTables(session) {
      const tables = await session.query<{ database: string; schema: string; name: string }>(VISIBLE_TABLES)
      return tables
        .filter(
          (table) =>
            table.database !== (database ?? table.database) || table.schema !== (schema ?? table.schema),
        )
        .map((table) => ({
          name: table.name,
          place: `the schema ${table.schema} of the database ${table.database}`,
        }))
    },
  }
}

function takeChoice<Value extends string>(
  options: UrlOptions,
  name: string,
  variable: string,
  values: Value[],
) {
  const option = options.take(name) ?? { name: variable, value: process.env[variable] }
  const value = values.find((known) => known === option.value)
  if (option.value && !value) throw invalidOption(option.name, `one of ${values.join(', ')}`)
  return value
}

/** An unknown option has always been dropped, so it only gets a warning unless that could cost encryption. */
function reportRest(options: UrlOptions): void {
  // Kairos already reads `sslmode` as libpq does, and always speaks UTF-8.
  options.takeAll('uselibpqcompat')
  const encoding = options.take('client_encoding')
  if (encoding && !/^utf-?8$/i.test(encoding.value)) options.warn(encoding.name, 'Kairos always uses UTF-8')
  options.ignore(['sslsni', 'sslcompression'])
  for (const option of options.rest) {
    if (mayAskForTls(option)) {
      throw new DatabaseSetupError(
        `The database URL has the unknown option ${option.name}, which seems to ask for encryption. Use sslmode, sslrootcert, sslcert or sslkey.`,
      )
    }
    options.warn(option.name)
  }
}

export function readPostgresUrl(url: ServerUrl): PostgresUrl {
  const { options } = url
  const take = (name: string) => options.take(name)?.value
  const host = take('host') ?? (url.host || process.env.PGHOST || 'localhost')
  const port = take('port') ?? url.port
  if (!/^\d{0,5}$/.test(port) || Number(port) > 65_535)
    throw invalidOption('port', 'a number from 1 to 65535')
  const dbname = take('dbname')
  const database = dbname ?? url.database
  const schema = take('schema')
  const negotiation = takeChoice(options, 'sslnegotiation', 'PGSSLNEGOTIATION', ['postgres', 'direct'])
  const binding = takeChoice(options, 'channel_binding', 'PGCHANNELBINDING', ['disable', 'prefer', 'require'])
  const tls = takeTls(options, {
    isSocket: host.startsWith('/'),
    environment: process.env,
    requiredAs: negotiation === 'direct' ? 'verify-full' : binding === 'require' ? 'require' : undefined,
  })
  const { settings, startupOptions } = takeSettings(options, schema)
  const client: pg.ClientConfig = {
    host,
    port: Number(port) || undefined,
    database,
    user: take('user') ?? url.user,
    password: take('password') ?? url.password,
    options: startupOptions,
    application_name: take('application_name'),
    fallback_application_name: take('fallback_application_name') ?? 'kairos',
    query_timeout: Number(take('query_timeout')) || undefined,
    sslnegotiation: negotiation,
    enableChannelBinding: binding === 'prefer' || binding === 'require',
    connectionTimeoutMillis: url.connectSeconds * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  }
  const namesPooler = options.takeFlag('pgbouncer')
  reportRest(options)
  return {
    address: displayAddress('postgres', host, port, database),
    client,
    tls,
    settings,
    schema,
    requiresChannelBinding: binding === 'require',
    namesPooler,
    former: formerLocation(url.text, dbname, schema),
  }
}
