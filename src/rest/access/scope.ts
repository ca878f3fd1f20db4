import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { QueryBuildingEvent } from '../../loader/query-building-event.ts'
import type { Resource } from '../../model/model.ts'
import type { Condition, Query } from '../../stores/query.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { type Grant, ownerId, readGrant, SCOPING_EVENT } from './grants.ts'

/** Asks which rows of a resource may be seen. That may be another resource than the request's own. */
class ScopingEvent extends QueryBuildingEvent<Query, RequestEvent> {
  readonly model: Resource
  readonly grant: Grant
  /** Kept apart from the query, so that a listener which replaces that cannot lose the rule. */
  rule: Condition | undefined

  constructor(event: RequestEvent, model: Resource, grant: Grant) {
    super(event)
    this.model = model
    this.grant = grant
    this.setQuery({ where: [], sort: [] })
  }

  get resource(): string {
    return this.model.name
  }
}

const NO_ROW: Condition = { or: [] }

/** The listener that keeps a caller to their own rows, on every way to a row. */
export function applyRowRules(scoping: ScopingEvent): void {
  const { model, grant } = scoping
  if (grant !== 'own') return
  const value = ownerId(scoping.getProcessEvent(), model)
  const field = model.owner?.name
  scoping.rule = value === undefined || field === undefined ? NO_ROW : { field, op: 'eq', value }
}

/** What a row of `resource` must fit for this request to see it. */
export function scopeOf(
  event: RequestEvent,
  resource: Resource,
  grant = readGrant(event, resource),
): Awaitable<Condition[]> {
  // This is no listener's matter: taking the row rule off must not let in a caller whom no rule names.
  if (grant === 'none') return [NO_ROW]
  const { dispatcher } = event.exchange.service.endpointOf(resource.name)
  const scoping = dispatcher.dispatch(SCOPING_EVENT, new ScopingEvent(event, resource, grant))
  return andThen(scoping, (done) =>
    done.rule ? [...done.getQuery().where, done.rule] : done.getQuery().where,
  )
}
