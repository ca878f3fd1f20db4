import { serverDatabase } from '../server-database.ts'
import { connect } from './connection.ts'
import { mysqlDialect } from './dialect.ts'
import { mysqlStructure } from './structure/structure.ts'

export const mysql = serverDatabase({ connect, openStructure: mysqlStructure, readDialect: mysqlDialect })
