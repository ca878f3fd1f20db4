import { serverDatabase } from '../server-database.ts'
import { postgresDialect } from './dialect.ts'
import { postgresServer } from './server.ts'

export const postgres = serverDatabase({ serverAt: postgresServer, readDialect: postgresDialect })
