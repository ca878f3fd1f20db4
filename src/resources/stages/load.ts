import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { HttpError } from '../../controller/http-error.ts'
import { notAllowed } from '../../http/authenticate.ts'
import { matchesVersion } from '../../http/etag.ts'
import { AbstractApiLoader } from '../../loader/abstract-api-loader.ts'
import type { Relation } from '../../model/model.ts'
import type { Endpoint } from '../../pipeline/endpoint.ts'
import { JsonText } from '../../pipeline/json-text.ts'
import type { Condition, Query, Row } from '../../query/query.ts'
import { keyConditions, noSuchRow } from '../address.ts'
import type { ResourceEvent } from '../event.ts'
import type { PathParameters } from '../operation.ts'
import { canCreateAtKey } from '../operation.ts'
import { cursorAfter, readCursor } from '../query-string/cursor.ts'
import type { BuildingEvent } from './build-query.ts'

/** The rows that belong to the row with this value in `local`. */
function childrenOf({ target, remote, local, through }: Relation, key: unknown): Condition {
  // A unique field may be null, and `eq` would then find the rows that refer to nothing.
  if (key === null) return { or: [] }
  if (!through) return { field: remote.name, op: 'eq', value: key }
  const inverse = [...target.relations.values()].find(
    (other) => other.through?.from === through.to,
  ) as Relation
  return { relation: inverse.name, where: [{ field: local.name, op: 'eq', value: key }] }
}

/** What a nested list adds to its query. Its parent must be a row that the caller can see. */
async function parentConditions(
  event: ResourceEvent,
  { resource, address, relation }: NonNullable<PathParameters['parent']>,
) {
  const where = [...keyConditions(resource, address.key), ...(await event.access.scope(resource))]
  const [parent] = address.fault ? [] : await event.exchange.reader.select(resource, { where, sort: [] })
  if (!parent) throw noSuchRow(resource, address)
  return [childrenOf(relation, parent[relation.local.name])]
}

/** Rows can stay as the JSON text that the database wrote, if the answer shows each whole and includes nothing. */
function selectAsJson(event: ResourceEvent, query: Query): Awaitable<string[]> | undefined {
  const { model, selection, exchange } = event
  const isPlain = !selection || (!selection.view.fields && selection.view.includes.size === 0)
  if (!isPlain || exchange.transaction || !event.access.showsAll(model)) return undefined
  return exchange.service.store.selectJson?.(model, query, model.fields)
}

function readPage(event: ResourceEvent, query: Query): Awaitable<unknown> {
  const { model, selection, exchange } = event
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = query
  const list = { resource: model, query, visibility: event.access }
  const cursor = selection?.after === undefined ? undefined : readCursor(list, selection.after)
  // One row more than the page holds tells whether there is a next one.
  const paged = { ...query, limit: query.limit === undefined ? undefined : limit + 1 }
  if (cursor?.row) paged.after = cursor.row
  else if (cursor) paged.offset = offset + cursor.position

  const cut = <Item>(items: Item[], asRow: (item: Item) => Row) => {
    const last = items.length > limit ? items[limit - 1] : undefined
    const position = (cursor?.position ?? 0) + offset + limit
    event.outcome.page = {
      next: last === undefined ? null : cursorAfter(list, asRow(last), position),
    }
    return items.length > limit ? items.slice(0, limit) : items
  }
  const texts = selectAsJson(event, paged)
  if (!texts) return andThen(exchange.reader.select(model, paged), (rows) => cut(rows, (row) => row))
  const asRow = (text: string) => new JsonText(text).parse() as Row
  return andThen(texts, (all) => new JsonText(`[${cut(all, asRow).join(',')}]`))
}

/** Loads the rows of a resource from the store, within the caller's scope. */
class RowLoader extends AbstractApiLoader<Query, ResourceEvent> {
  protected instantiateQueryBuilder(): Query {
    return { where: [], sort: [] }
  }

  protected configureQueryForCollection(building: BuildingEvent): Awaitable<unknown> {
    const event = building.getProcessEvent()
    const { parent } = event.route.parameters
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
    return andThen(event.access.scope(event.model, event.access.operationGrant()), (scope) =>
      scope.length === 0 ? query : { ...query, where: [...query.where, ...scope] },
    )
  }
}

const loaders = new WeakMap<Endpoint, RowLoader>()

function loaderOf({ route: { endpoint }, exchange }: ResourceEvent): RowLoader {
  let loader = loaders.get(endpoint)
  if (!loader) {
    loader = new RowLoader(endpoint.dispatcher, exchange.service.logger, { throwOnEmptyItem: false })
    loaders.set(endpoint, loader)
  }
  return loader
}

export function loadList(event: ResourceEvent): Awaitable<void> {
  return loaderOf(event).loadCollection(event)
}

function loadPrevious(event: ResourceEvent): Awaitable<Row | undefined> {
  return andThen(loaderOf(event).loadItem(event), () => {
    event.previous = event.data as Row | undefined
    return event.previous
  })
}

/** A `PUT` goes on without a row if the caller may create one, and no other caller's row has the key. */
async function checkMayCreate(event: ResourceEvent): Promise<void> {
  const { model, exchange, access } = event
  const isTaken = (await exchange.reader.count(model, keyConditions(model, event.key))) > 0
  // A racing request may have created the row just now.
  if (isTaken && (await loadPrevious(event))) return
  if (isTaken && access.operationGrant() === 'none') throw notAllowed(event, `update ${model.name}`)
  if (isTaken || access.grant(['create']) === 'none') throw noSuchRow(model)
}

export function loadRow(event: ResourceEvent): Awaitable<void> {
  const { model, route } = event
  if (event.key === undefined) throw noSuchRow(model, route.parameters.address)
  return andThen(loadPrevious(event), (row) => {
    if (!row && canCreateAtKey(route.operation, model)) return checkMayCreate(event)
    if (!row) throw noSuchRow(model)
    if (!route.operation.writes) event.outcome.version = event.access.version(model, row)
  })
}

const STALE_ETAG = 'The row is not as If-Match says. Get it again, and use its new ETag.'
const WEAK_ETAG =
  'If-Match has a weak ETag, which never matches. A proxy that compresses answers adds the W/. Send the ETag without it.'

/** The row is locked by now, so of two writers with the same ETag only the first finds that it matches. */
export function checkPreconditions(event: ResourceEvent): void {
  const ifMatch = event.header('if-match')
  const ifNoneMatch = event.route.operation.writes ? event.header('if-none-match') : null
  if (ifMatch === null && ifNoneMatch === null) return
  const { model, previous, access } = event
  // With an ETag, a caller could confirm a guess at a row that they may write but not read.
  const matches = (header: string) =>
    previous &&
    (header === '*' ||
      (access.canRead(model, previous) && matchesVersion(header, access.version(model, previous))))
  if (ifMatch !== null && !matches(ifMatch)) {
    throw new HttpError(412, ifMatch.includes('W/"') ? WEAK_ETAG : STALE_ETAG)
  }
  if (ifNoneMatch !== null && matches(ifNoneMatch.replaceAll('W/', ''))) {
    throw new HttpError(412, 'The row exists, which If-None-Match rules out.')
  }
}
