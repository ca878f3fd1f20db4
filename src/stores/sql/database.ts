import type { Logger } from '../../controller/logger.ts'
import type { Model } from '../../model/model.ts'
import type { Store } from '../store.ts'
import type { Catalog } from './catalog.ts'
import type { Session } from './session.ts'

/** What a session does if the database does not exist yet, and could be created. */
export type WhenMissing = 'create' | 'refuse' | 'takeAsEmpty'

/** Migrates or checks a database before it is served, and returns the tables that it then has. */
export type Prepare = (session: Session) => Promise<Catalog>

/** Where earlier releases kept the tables of a URL, because they ignored or misread a part of it. */
export interface FormerLocation {
  readonly url: string
  /** Where the URL leads now, in words. */
  readonly current: string
  /** How to choose between the two places. */
  readonly advice: string
  /** The tables at `url` that the URL no longer leads to, each with its place in words. */
  listTables(session: Session): Promise<{ name: string; place: string }[]>
}

/** What can be told from a URL without connecting. */
export interface UrlReport {
  /** One for each option that has no effect. */
  readonly warnings: readonly string[]
  readonly former?: FormerLocation
}

/** Opens one kind of database. Each method throws a `DatabaseSetupError`. */
export interface Database {
  inspectUrl(url: string): UrlReport
  openStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store>
  openSession(url: string, whenMissing: WhenMissing): Promise<Session>
}
