import type { Logger } from '../../controller/logger.ts'
import type { Model, Resource } from '../../model/model.ts'
import type { Reader, Store, Transaction } from '../store.ts'
import { SourceReader } from './reader.ts'
import type { SourcedResource } from './source-client.ts'

type Sources = ReadonlyMap<Resource, SourceReader>

const hasSource = (resource: Resource): resource is SourcedResource => resource.source !== undefined

function reader(own: Reader, sources: Sources): Reader {
  return {
    select: (resource, query) => sources.get(resource)?.select(query) ?? own.select(resource, query),
    count: (resource, where) => sources.get(resource)?.count(where) ?? own.count(resource, where),
    query: (select) => sources.get(select.from.resource)?.query(select) ?? own.query(select),
    selectLinked: own.selectLinked.bind(own),
    sql: own.sql.bind(own),
  }
}

/** The rows of a source are read-only, and cannot be locked. */
function transaction(own: Transaction, sources: Sources): Transaction {
  return {
    ...reader(own, sources),
    selectForUpdate: (resource, query) =>
      sources.get(resource)?.select(query) ?? own.selectForUpdate(resource, query),
    insert: own.insert.bind(own),
    bulkInsert: own.bulkInsert.bind(own),
    update: own.update.bind(own),
    delete: own.delete.bind(own),
    savepoint: own.savepoint.bind(own),
  }
}

/** A store that reads each resource with a `source` over HTTP, and leaves all else to `own`. */
export function withSources(own: Store, { resources, limits }: Model, logger: Logger): Store {
  const sourced = [...resources.values()].filter(hasSource)
  const sources: Sources = new Map(
    sourced.map((resource) => [resource, new SourceReader(resource, limits, logger)]),
  )
  return {
    ...reader(own, sources),
    transaction: (run, options) => own.transaction((inner) => run(transaction(inner, sources)), options),
    selectJson: (resource, query, fields) =>
      resource.source ? undefined : own.selectJson?.(resource, query, fields),
    has: own.has.bind(own),
    ping: own.ping.bind(own),
    close: own.close.bind(own),
  }
}
