import { DatabaseSetupError } from '../store-error.ts'
import type { Database } from './database.ts'

export type DatabaseKind = 'sqlite' | 'postgres' | 'mysql'

export function databaseKind(url: string): DatabaseKind {
  if (/^sqlite:/i.test(url)) return 'sqlite'
  if (/^postgres(?:ql)?:/i.test(url)) return 'postgres'
  if (/^(?:mysql|mariadb):/i.test(url)) return 'mysql'
  throw new DatabaseSetupError('The database URL must start with sqlite:, postgres:// or mysql://.')
}

const DATABASES: Record<DatabaseKind, () => Promise<Database>> = {
  sqlite: async () => (await import('./sqlite/database.ts')).sqlite,
  postgres: async () => (await import('./postgres/database.ts')).postgres,
  mysql: async () => (await import('./mysql/database.ts')).mysql,
}

/** The kind of database that a URL names. Only its driver is loaded. */
export const databaseFor = async (url: string): Promise<Database> => DATABASES[databaseKind(url)]()
