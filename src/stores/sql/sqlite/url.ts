import { FORMER_PATH, readSqliteUrl } from '../../../model/database-url.ts'
import { DatabaseSetupError } from '../../store-error.ts'
import type { FormerLocation, UrlReport } from '../database.ts'
import { PRISMA_ONLY, UrlOptions } from '../url-options.ts'

interface SqliteUrl extends UrlReport {
  readonly path: string
  readonly synchronous: string
}

const TABLES = "select name from sqlite_schema where type in ('table', 'view')"

function formerLocation(former: string, path: string): FormerLocation {
  return {
    url: `sqlite:${former}`,
    current: `the file ${path}`,
    advice: `To keep using these tables, write sqlite:${former}, or move that file. To leave them behind, write sqlite:${path}.`,
    async listTables(session) {
      const tables = await session.query<{ name: string }>(TABLES)
      return tables.map(({ name }) => ({ name, place: `the file ${former}` }))
    },
  }
}

/** Reads an `sqlite:` URL with its options. */
export function inspectSqliteUrl(url: string): SqliteUrl {
  const { path = '', options: query = '' } = readSqliteUrl(url) ?? {}
  if (path === '') {
    throw new DatabaseSetupError('The database URL names no file. Write it like sqlite:data.db.')
  }
  const options = new UrlOptions(query)
  const spellings = options.rest.map(({ name }) => name).filter((name) => /^synchronous$/i.test(name))
  const synchronous = options.take(...spellings)?.value ?? 'full'
  const former = options.take(FORMER_PATH)?.value
  options.ignore([...PRISMA_ONLY, 'connection_limit', 'pool_timeout', 'pool', 'timeout'])
  const [unknown] = options.rest
  if (unknown || !/^(?:full|normal)$/i.test(synchronous)) {
    throw new DatabaseSetupError(
      `${unknown ? `The database URL has the unknown option ${unknown.name}. ` : ''}An sqlite: URL takes one option: ?synchronous=full or ?synchronous=normal.`,
    )
  }
  return {
    path,
    synchronous,
    warnings: options.warnings,
    former: former ? formerLocation(former, path) : undefined,
  }
}
