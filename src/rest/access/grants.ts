import { HttpError } from '../../controller/http-error.ts'
import { hasAuth } from '../../model/access.ts'
import type { Resource } from '../../model/model.ts'
import type { Row } from '../../stores/query.ts'
import { canonical } from '../../stores/values.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

/** Which rows a rule opens to a caller. */
export type Grant = 'all' | 'own' | 'none'

export const SCOPING_EVENT = 'on_query_scoping'

/** A token cannot claim these as roles. */
const AUDIENCES = ['anyone', 'user', 'owner']

export function isOpen({ exchange }: RequestEvent): boolean {
  return !hasAuth(exchange.service.model.auth)
}

export function ruleOf({ access }: Resource, names: readonly string[]): readonly string[] {
  return access.get(names.find((name) => access.has(name)) ?? '') ?? []
}

function hasRole({ user }: RequestEvent, rule: readonly string[]): boolean {
  return user?.roles.some((role) => rule.includes(role) && !AUDIENCES.includes(role)) ?? false
}

function grantBy(event: RequestEvent, rule: readonly string[]): Grant {
  if (rule.includes('anyone') || hasRole(event, rule)) return 'all'
  if (!event.user) return 'none'
  return rule.includes('user') ? 'all' : rule.includes('owner') ? 'own' : 'none'
}

/** False where a user has taken Kairos's `authorize` off this request. */
const isChecked = ({ route }: RequestEvent) =>
  route.endpoint.hasStage(route.operation.processEvent, 'authorize')

const hasRules = ({ exchange }: RequestEvent, { name }: Resource, eventName: string) =>
  exchange.service.endpointOf(name).hasStage(eventName, 'authorize')

/** What the first of these rules that the request's own resource has opens to the caller. */
export function grantOf(event: RequestEvent, names: readonly string[]): Grant {
  return isOpen(event) || !isChecked(event) ? 'all' : grantBy(event, ruleOf(event.model, names))
}

const READ = ['read']

/**
 * Which rows the caller may see on the way: in an include, behind a ref, or in a write's answer. A listener
 * that stands in for `authorize` hears only of its own resource, so another keeps its rule until that is
 * taken off its scope too.
 */
export function readGrant(event: RequestEvent, resource: Resource): Grant {
  if (isOpen(event)) return 'all'
  const guardedOn = resource === event.model ? 'process_gets' : SCOPING_EVENT
  if (!isChecked(event) && !hasRules(event, resource, guardedOn)) return 'all'
  return grantBy(event, ruleOf(resource, READ))
}

/** The rows that this request may act on. Only a role reaches a row that is another's to read. */
export function ownGrant(event: RequestEvent): Grant {
  if (isOpen(event) || !isChecked(event)) return 'all'
  const rule = ruleOf(event.model, event.route.operation.rules)
  const reading = ruleOf(event.model, READ)
  const grant = grantBy(event, rule)
  const isNarrowed = grant === 'all' && reading.includes('owner') && !hasRole(event, rule)
  return isNarrowed ? grantBy(event, reading) : grant
}

/** The caller's id as the owner field holds it. Undefined where no row can be the caller's. */
export function ownerId({ user }: RequestEvent, { owner }: Resource): unknown {
  const id = owner && user ? canonical(owner, user.id) : undefined
  // The users "1" and "01" must not share the rows of the number 1.
  return String(id).toLowerCase() === user?.id.toLowerCase() ? id : undefined
}

export function mayRead(event: RequestEvent, resource: Resource, row: Row): boolean {
  const grant = readGrant(event, resource)
  if (grant !== 'own') return grant === 'all'
  // Without Kairos's row rule, the listener that replaced it has said whose the row is.
  if (!hasRules(event, resource, SCOPING_EVENT)) return true
  return row[resource.owner?.name ?? ''] === ownerId(event, resource)
}

export function unauthenticated(message: string, error?: 'invalid_token'): HttpError {
  const challenge = error ? `Bearer error="${error}"` : 'Bearer'
  return new HttpError(401, message, {
    code: error ?? 'unauthorized',
    headers: { 'www-authenticate': challenge },
  })
}

/** The refusal of `what`, such as "read books". */
export function notAllowed({ user }: RequestEvent, what: string): HttpError {
  if (user) return new HttpError(403, `You may not ${what}.`)
  return unauthenticated(`To ${what}, send a token or a key as Authorization: Bearer.`)
}

export function mustRead(event: RequestEvent, resource: Resource): void {
  if (readGrant(event, resource) === 'none') throw notAllowed(event, `read ${resource.name}`)
}
