import { HttpError } from '../../controller/http-error.ts'
import type { Resource } from '../../model/model.ts'
import type { Row } from '../../stores/query.ts'
import { canonical } from '../../stores/values.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

/** Which rows a rule opens to a caller. */
export type Grant = 'all' | 'own' | 'none'

/** A token cannot claim these as roles. */
const AUDIENCES = ['anyone', 'user', 'owner']

export function isOpen({ exchange }: RequestEvent): boolean {
  const { auth } = exchange.service.model
  return auth === undefined || auth === 'none'
}

function ruleOf({ access }: Resource, names: readonly string[]): readonly string[] {
  return access.get(names.find((name) => access.has(name)) ?? '') ?? []
}

function hasRole({ user }: RequestEvent, rule: readonly string[]): boolean {
  return user?.roles.some((role) => rule.includes(role) && !AUDIENCES.includes(role)) ?? false
}

export function grantOf(event: RequestEvent, resource: Resource, names: readonly string[]): Grant {
  if (isOpen(event) || !event.route.endpoint.hasStage(event.route.operation.processEvent, 'authorize'))
    return 'all'
  const rule = ruleOf(resource, names)
  if (rule.includes('anyone') || hasRole(event, rule)) return 'all'
  if (!event.user) return 'none'
  return rule.includes('user') ? 'all' : rule.includes('owner') ? 'own' : 'none'
}

const READ = ['read']

export const readGrant = (event: RequestEvent, resource: Resource): Grant => grantOf(event, resource, READ)

/** The rows that this request may act on. Only a role reaches a row that is another's to read. */
export function ownGrant(event: RequestEvent): Grant {
  const { model, route } = event
  const grant = grantOf(event, model, route.operation.rules)
  const isNarrowed =
    grant === 'all' &&
    readGrant(event, model) === 'own' &&
    !hasRole(event, ruleOf(model, route.operation.rules))
  return isNarrowed ? 'own' : grant
}

/** The caller's id as the owner field holds it. Undefined where no row can be the caller's. */
export function ownerId({ user }: RequestEvent, { owner }: Resource): unknown {
  const id = owner && user ? canonical(owner, user.id) : undefined
  // The users "1" and "01" must not share the rows of the number 1.
  return String(id).toLowerCase() === user?.id.toLowerCase() ? id : undefined
}

export function mayRead(event: RequestEvent, resource: Resource, row: Row): boolean {
  const grant = readGrant(event, resource)
  return grant === 'own' ? row[resource.owner?.name ?? ''] === ownerId(event, resource) : grant === 'all'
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
