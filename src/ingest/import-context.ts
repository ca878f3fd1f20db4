import type { Field, Resource } from '../model/model.ts'
import type { Row } from '../query/query.ts'
import type { Transaction } from '../stores/store.ts'
import type { FaultLog } from './fault-log.ts'
import type { SourceRow } from './source.ts'

/** What the parts of an import share while they write the rows of one resource. */
export interface ImportContext {
  readonly transaction: Transaction
  readonly resource: Resource
  readonly faults: FaultLog
  /** The resources that the transaction will import after this one. */
  readonly later: readonly Resource[]
}

/** A validated row that is ready to be written. */
export interface Entry {
  readonly source: SourceRow
  readonly row: Row
  /** Refs to rows that are not stored yet, with the values to set at the end of the import. */
  deferred?: [Field, unknown][]
}
