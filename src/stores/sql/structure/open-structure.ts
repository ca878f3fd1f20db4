import type { Session } from '../session.ts'
import type { Structure } from './structure.ts'

const LOADERS = {
  sqlite: async () => (await import('../sqlite/structure/structure.ts')).sqliteStructure,
  postgres: async () => (await import('../postgres/structure/structure.ts')).postgresStructure,
  mysql: async () => (await import('../mysql/structure/structure.ts')).mysqlStructure,
}

/** The structure of whichever database a session is connected to. */
export const anyStructure = async (session: Session): Promise<Structure> =>
  (await LOADERS[session.kind]())(session)
