import { DatabaseSetupError } from '../store-error.ts'
import { type DatabaseKind, type Session, type SessionOptions, sessionOn } from './session.ts'

const SCHEMES = new Map<string, DatabaseKind>([
  ['sqlite', 'sqlite'],
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
])

export function databaseKind(url: string): DatabaseKind {
  const kind = SCHEMES.get(/^(\w+):/.exec(url)?.[1]?.toLowerCase() ?? '')
  if (kind) return kind
  throw new DatabaseSetupError('The database URL must start with sqlite:, postgres:// or mysql://.')
}

/** Connects to the database at `url`, or throws a `DatabaseSetupError`. */
export async function openSession(url: string, { readOnly = false }: SessionOptions = {}): Promise<Session> {
  const kind = databaseKind(url)
  if (kind === 'sqlite') {
    const { SqliteFile } = await import('./sqlite/file.ts')
    const file = new SqliteFile(url)
    const session = sessionOn(kind, await file.connect({ create: !readOnly }))
    return { ...session, close: () => session.close().finally(() => file.discard()) }
  }
  const { reachServer } = await import('./server-url.ts')
  const { connect } = await (kind === 'postgres'
    ? import('./postgres/connection.ts')
    : import('./mysql/connection.ts'))
  return sessionOn(kind, (await reachServer(url, connect)).connection)
}
