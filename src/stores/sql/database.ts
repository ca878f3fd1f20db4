import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import type { Session } from './session.ts'
import type { OpenStructure } from './structure/structure.ts'

/** What a session does where the database does not exist yet, and could be made. */
export type WhenMissing = 'create' | 'refuse' | 'takeAsEmpty'

/** The way into one kind of database. Opening throws a `DatabaseSetupError`. */
export interface Database {
  /** Migrates or checks the structure first. */
  openStore(model: Model, logger: Logger): Promise<Store>
  openSession(url: string, whenMissing: WhenMissing): Promise<Session>
  readonly openStructure: OpenStructure
}
