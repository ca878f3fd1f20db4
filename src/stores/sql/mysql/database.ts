import { serverDatabase } from '../server-database.ts'
import { mysqlDialect } from './dialect.ts'
import { mysqlServer } from './server.ts'

export const mysql = serverDatabase({ serverAt: mysqlServer, readDialect: mysqlDialect })
