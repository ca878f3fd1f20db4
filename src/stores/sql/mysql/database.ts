import { serverDatabase } from '../server-database.ts'
import { connect } from './connection.ts'
import { mysqlDialect } from './dialect.ts'

export const mysql = serverDatabase({ connect, readDialect: mysqlDialect })
