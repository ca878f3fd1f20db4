import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import type { Row } from '../../stores/query.ts'
import { notAllowed, ownGrant } from '../access/grants.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { keyConditions, noSuchRow } from '../routing/address.ts'
import { versionOf } from '../rows/version.ts'
import { clientsChooseKey, mayCreate } from './authorize.ts'

const loaderOf = ({ exchange, model }: RequestEvent) => exchange.service.loaderOf(model.name)

export function loadList(event: RequestEvent): Awaitable<void> {
  return loaderOf(event).loadCollection(event)
}

function loadPrevious(event: RequestEvent): Awaitable<Row | undefined> {
  return andThen(loaderOf(event).loadItem(event), () => {
    event.previous = event.data as Row | undefined
    return event.previous
  })
}

/** A `PUT` goes on with no row where it may make one, and no other caller's row has the key. */
async function checkMayCreate(event: RequestEvent): Promise<void> {
  const { model, exchange } = event
  const isTaken = (await exchange.reader.count(model, keyConditions(model, event.key))) > 0
  // A racing request may have made the row just now.
  if (isTaken && (await loadPrevious(event))) return
  if (isTaken && ownGrant(event) === 'none') throw notAllowed(event, `update ${model.name}`)
  if (isTaken || !mayCreate(event)) throw noSuchRow(model)
}

export function loadRow(event: RequestEvent): Awaitable<void> {
  const { model, route } = event
  if (event.key === undefined) throw noSuchRow(model, route.address)
  return andThen(loadPrevious(event), (row) => {
    if (!row && route.operation.name === 'put' && clientsChooseKey(model)) return checkMayCreate(event)
    if (!row) throw noSuchRow(model)
    if (!route.operation.writes) event.outcome.version = versionOf(model, row)
  })
}
