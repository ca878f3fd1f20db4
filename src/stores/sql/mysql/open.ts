import type { Logger } from '../../../controller/logger.ts'
import type { Model } from '../../../model/model.ts'
import { openServer } from '../open-server.ts'
import { connect } from './connection.ts'
import { mysqlDialect } from './dialect.ts'
import { mysqlStructure } from './structure/structure.ts'

export const open = (model: Model, logger: Logger) =>
  openServer({ kind: 'mysql', connect, structure: mysqlStructure, dialect: mysqlDialect }, model, logger)
