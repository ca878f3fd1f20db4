import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { AbstractApiLoader } from '../../loader/abstract-api-loader.ts'
import type { Relation } from '../../model/model.ts'
import type { Condition, Query, Row } from '../../stores/query.ts'
import { ownGrant } from '../access/grants.ts'
import { scopeOf } from '../access/scope.ts'
import { JsonText } from '../pipeline/json-text.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { keyConditions, noSuchRow } from '../routing/address.ts'
import type { BuildingEvent } from './building.ts'
import { cursorAfter, readCursor } from './cursor.ts'

/** The rows that belong to the row with this value in `local`. */
function childrenOf({ target, remote, local, through }: Relation, key: unknown): Condition {
  // A unique field may be null, and `eq` would then find the rows that refer to nothing.
  if (key === null) return { or: [] }
  if (!through) return { field: remote.name, op: 'eq', value: key }
  const back = [...target.relations.values()].find((other) => other.through?.from === through.to) as Relation
  return { relation: back.name, where: [{ field: local.name, op: 'eq', value: key }] }
}

/** What a nested list adds to its query. Its parent must be a row that the caller can see. */
async function parentConditions(
  event: RequestEvent,
  { resource, address, relation }: NonNullable<RequestEvent['route']['parent']>,
) {
  const where = [...keyConditions(resource, address.key), ...(await scopeOf(event, resource))]
  const [parent] = address.fault ? [] : await event.exchange.reader.select(resource, { where, sort: [] })
  if (!parent) throw noSuchRow(resource, address)
  return [childrenOf(relation, parent[relation.local.name])]
}

/** Rows can stay as the database's own JSON where the answer is all of each, and nothing else. */
function selectAsJson(event: RequestEvent, query: Query): Awaitable<string[]> | undefined {
  const { model, selection, exchange } = event
  const isPlain = !selection || (!selection.view.fields && selection.view.includes.size === 0)
  if (!isPlain || exchange.transaction || model.hasHiddenFields) return undefined
  return exchange.service.store.selectJson?.(model, query, model.fields)
}

function readPage(event: RequestEvent, query: Query): Awaitable<unknown> {
  const { model, selection, exchange } = event
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = query
  const cursor = selection?.after === undefined ? undefined : readCursor(model, query, selection.after)
  // One row more than the page holds tells whether there is a next one.
  const paged = { ...query, limit: query.limit === undefined ? undefined : limit + 1 }
  if (cursor?.row) paged.after = cursor.row
  else if (cursor) paged.offset = offset + cursor.position

  const cut = <Item>(items: Item[], asRow: (item: Item) => Row) => {
    const last = items.length > limit ? items[limit - 1] : undefined
    const position = (cursor?.position ?? 0) + offset + limit
    event.outcome.page = {
      next: last === undefined ? null : cursorAfter(model, query, asRow(last), position),
    }
    return items.length > limit ? items.slice(0, limit) : items
  }
  const texts = selectAsJson(event, paged)
  if (!texts) return andThen(exchange.reader.select(model, paged), (rows) => cut(rows, (row) => row))
  const asRow = (text: string) => new JsonText(text).parse() as Row
  return andThen(texts, (all) => new JsonText(`[${cut(all, asRow).join(',')}]`))
}

/** Loads the rows of a resource from the store, within the caller's scope. */
export class RowLoader extends AbstractApiLoader<Query, RequestEvent> {
  protected instantiateQueryBuilder(): Query {
    return { where: [], sort: [] }
  }

  protected configureQueryForCollection(building: BuildingEvent): Awaitable<unknown> {
    const event = building.getProcessEvent()
    const { parent } = event.route
    return parent && parentConditions(event, parent).then((where) => building.getQuery().where.push(...where))
  }

  protected configureQueryForItem(building: BuildingEvent): void {
    const { model, key } = building.getProcessEvent()
    building.getQuery().where.push(...keyConditions(model, key))
  }

  protected executeCollectionQuery(building: BuildingEvent): Awaitable<unknown> {
    const event = building.getProcessEvent()
    return andThen(this.#scoped(building), (query) =>
      andThen(readPage(event, query), (rows) => {
        if (!event.selection?.count) return rows
        return andThen(event.exchange.reader.count(event.model, query.where), (total) => {
          event.outcome.page = { next: event.outcome.page?.next ?? null, total }
          return rows
        })
      }),
    )
  }

  protected executeItemQuery(building: BuildingEvent): Awaitable<Row | undefined> {
    const { model, exchange, route } = building.getProcessEvent()
    const lock = route.operation.writes ? exchange.transaction : undefined
    return andThen(this.#scoped(building), (query) =>
      andThen(
        lock ? lock.selectForUpdate(model, query) : exchange.reader.select(model, query),
        (rows) => rows[0],
      ),
    )
  }

  /** The scope comes last, so that a listener which replaces the query cannot lose it. */
  #scoped(building: BuildingEvent): Awaitable<Query> {
    const event = building.getProcessEvent()
    const query = building.getQuery()
    return andThen(scopeOf(event, event.model, ownGrant(event)), (scope) =>
      scope.length === 0 ? query : { ...query, where: [...query.where, ...scope] },
    )
  }
}
