import { serverDatabase } from '../server-database.ts'
import { connect } from './connection.ts'
import { postgresDialect } from './dialect.ts'

export const postgres = serverDatabase({ connect, readDialect: postgresDialect })
