import type { Logger } from '../../../controller/logger.ts'
import type { Model } from '../../../model/model.ts'
import { openServer } from '../open-server.ts'
import { connect } from './connection.ts'
import { postgresDialect } from './dialect.ts'
import { postgresStructure } from './structure/structure.ts'

export const open = (model: Model, logger: Logger) =>
  openServer(
    { kind: 'postgres', connect, structure: postgresStructure, dialect: postgresDialect },
    model,
    logger,
  )
