import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import type { Catalog } from './catalog.ts'
import type { Session } from './session.ts'

/** What a session does where the database does not exist yet, and could be made. */
export type WhenMissing = 'create' | 'refuse' | 'takeAsEmpty'

/** Migrates or checks a database before it is served, and gives the tables that it then has. */
export type Prepare = (session: Session) => Promise<Catalog>

/** The way into one kind of database. Opening throws a `DatabaseSetupError`. */
export interface Database {
  openStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store>
  openSession(url: string, whenMissing: WhenMissing): Promise<Session>
}
