import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { notAllowed } from '../../http/authenticate.ts'
import { QueryBuildingEvent } from '../../loader/query-building-event.ts'
import { hasAuth } from '../../model/access.ts'
import type { Resource } from '../../model/model.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import type { Condition, Query, Row } from '../../query/query.ts'
import { canonical } from '../../query/values.ts'
import { rowFits } from '../../stores/memory/evaluator.ts'
import type { ResourceRoute } from '../operation.ts'
import { Visibility } from './visibility.ts'

/** Which rows a rule opens to a caller. */
export type Grant = 'all' | 'own' | 'none'

export const SCOPING_EVENT = 'on_query_scoping'

/** A token cannot claim these as roles. */
const AUDIENCES = ['anyone', 'user', 'owner']
const READ = ['read']
const NO_ROW: Condition = { or: [] }

/** The first of these rules that the resource has. */
export function ruleOf({ access }: Resource, names: readonly string[]): readonly string[] {
  return access.get(names.find((name) => access.has(name)) ?? '') ?? []
}

/** Asks listeners which rows of a resource may be seen. It need not be the resource of the request. */
class ScopingEvent extends QueryBuildingEvent<Query, RequestEvent> {
  readonly resource: string

  constructor(event: RequestEvent, { name }: Resource) {
    super(event)
    this.resource = name
    this.setQuery({ where: [], sort: [] })
  }
}

/** The one place that says what the caller of a request may see and do: rows by a condition, fields by name. */
export class Access extends Visibility {
  readonly #event: RequestEvent
  readonly #route: ResourceRoute

  constructor(event: RequestEvent, route: ResourceRoute) {
    super()
    this.#event = event
    this.#route = route
  }

  /** The API has no `auth`, so it has no rules. */
  get isOpen(): boolean {
    return !hasAuth(this.#event.exchange.service.model.auth)
  }

  /** What the first of these rules of the request's own resource opens to the caller. */
  grant(names: readonly string[]): Grant {
    return this.isOpen || !this.#hasAuthorizeStage ? 'all' : this.#grantBy(ruleOf(this.#resource, names))
  }

  /**
   * Which rows the caller may see indirectly: in an include, behind a ref, or in a write's answer. Replacing
   * `authorize` on this request does not lift the rule by itself, since the new listener never sees those rows.
   * The stage must also be off the resource's own list or, for another resource, off its scoping event.
   */
  readGrant(resource: Resource): Grant {
    if (this.isOpen) return 'all'
    const guardedOn = resource === this.#resource ? 'process_gets' : SCOPING_EVENT
    if (!this.#hasAuthorizeStage && !this.#hasRules(resource, guardedOn)) return 'all'
    return this.#grantBy(ruleOf(resource, READ))
  }

  /** The rows that this request may act on. Without a role, callers can write only rows that they can read. */
  operationGrant(): Grant {
    if (this.isOpen || !this.#hasAuthorizeStage) return 'all'
    const rule = ruleOf(this.#resource, this.#route.operation.rules)
    const reading = ruleOf(this.#resource, READ)
    const grant = this.#grantBy(rule)
    const isNarrowed = grant === 'all' && reading.includes('owner') && !this.#hasRole(rule)
    return isNarrowed ? this.#grantBy(reading) : grant
  }

  /** Throws a 401 or a 403 where the caller may read no row of the resource. */
  requireRead(resource: Resource): void {
    if (this.readGrant(resource) === 'none') throw notAllowed(this.#event, `read ${resource.name}`)
  }

  /** What a row must fit for this request to reach it: the conditions of scoping listeners, and the rule. */
  scope(resource: Resource, grant = this.readGrant(resource)): Awaitable<Condition[]> {
    if (grant === 'none') return [NO_ROW]
    const { dispatcher } = this.#event.exchange.service.endpointOf(resource.name)
    const scoping = dispatcher.dispatch(SCOPING_EVENT, new ScopingEvent(this.#event, resource))
    // The rule is added afterwards, so that a listener which replaces the query cannot lose it.
    return andThen(scoping, (done) => [...done.getQuery().where, ...this.#rule(resource, grant)])
  }

  /** Whether the rule for reading holds for a row that is at hand. */
  canRead(resource: Resource, row: Row): boolean {
    const rule = this.#rule(resource, this.readGrant(resource))
    return rule.length === 0 || rowFits(resource, row, rule)
  }

  /** The caller's id as the owner field holds it. Undefined where no row can be the caller's. */
  ownerId({ owner }: Resource): unknown {
    const { user } = this.#event
    const id = owner && user ? canonical(owner, user.id) : undefined
    // The users "1" and "01" must not share the rows of the number 1.
    return String(id).toLowerCase() === user?.id.toLowerCase() ? id : undefined
  }

  get #resource(): Resource {
    return this.#route.endpoint.resource as Resource
  }

  /** False where a user has taken Kairos's `authorize` off this request. */
  get #hasAuthorizeStage(): boolean {
    return this.#route.endpoint.hasStage(this.#route.operation.processEvent, 'authorize')
  }

  #hasRules({ name }: Resource, eventName: string): boolean {
    return this.#event.exchange.service.endpointOf(name).hasStage(eventName, 'authorize')
  }

  /** A grant as conditions. Taking the row rule off a scope never lets in a caller whom no rule names. */
  #rule(resource: Resource, grant: Grant): Condition[] {
    if (grant === 'none') return [NO_ROW]
    if (grant === 'all' || !this.#hasRules(resource, SCOPING_EVENT)) return []
    const [field, value] = [resource.owner?.name, this.ownerId(resource)]
    return [value === undefined || field === undefined ? NO_ROW : { field, op: 'eq', value }]
  }

  #hasRole(rule: readonly string[]): boolean {
    return this.#event.user?.roles.some((role) => rule.includes(role) && !AUDIENCES.includes(role)) ?? false
  }

  #grantBy(rule: readonly string[]): Grant {
    if (rule.includes('anyone') || this.#hasRole(rule)) return 'all'
    if (!this.#event.user) return 'none'
    return rule.includes('user') ? 'all' : rule.includes('owner') ? 'own' : 'none'
  }
}
