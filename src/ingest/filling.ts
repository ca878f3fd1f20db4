import type { Field, Resource } from '../model/model.ts'
import type { Row } from '../stores/query.ts'
import type { Transaction } from '../stores/store.ts'
import type { FaultLog } from './fault-log.ts'
import type { SourceRow } from './source.ts'

/** One resource that an import is filling. */
export interface Filling {
  readonly transaction: Transaction
  readonly resource: Resource
  readonly faults: FaultLog
  /** The resources that the transaction will fill after this one. */
  readonly later: readonly Resource[]
}

/** A checked row on its way into the database. */
export interface Entry {
  readonly source: SourceRow
  readonly row: Row
  /** Refs that wait for a later row, with the values that they are to have. */
  postponed?: [Field, unknown][]
}
