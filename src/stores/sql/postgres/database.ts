import { serverDatabase } from '../server-database.ts'
import { connect } from './connection.ts'
import { postgresDialect } from './dialect.ts'
import { postgresStructure } from './structure/structure.ts'

export const postgres = serverDatabase({
  connect,
  openStructure: postgresStructure,
  readDialect: postgresDialect,
})
