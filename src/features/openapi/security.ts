import { hasAuth } from '../../model/access.ts'
import type { Model, Resource } from '../../model/model.ts'
import type { ProblemStatus, Security } from '../../pipeline/openapi.ts'
import { ruleOf } from '../../resources/access/access.ts'
import type { ResourceOperation } from '../../resources/operation.ts'
import { canCreateAtKey } from '../../resources/operation.ts'
import type { Context } from './context.ts'

const SCHEME = 'token'

export function securitySchemes({ model, parts }: Context): Record<string, object> | undefined {
  if (model.auth === 'custom') {
    const description = 'This API checks callers in a way of its own, which may use another header.'
    return { [SCHEME]: { type: 'apiKey', in: 'header', name: 'Authorization', description } }
  }
  const scheme = parts.find((part) => part.securityScheme)?.securityScheme
  return scheme && { [SCHEME]: scheme }
}

/** Even where anyone may call, credentials can open more, such as an included row. */
export function securityOf(model: Model, credentials: 'needed' | 'optional'): Security | undefined {
  if (!hasAuth(model.auth)) return undefined
  return credentials === 'needed' ? [{ [SCHEME]: [] }] : [{}, { [SCHEME]: [] }]
}

/** How a caller can be refused before anything is read. */
export function admissionProblems({ model, parts }: Context): ProblemStatus[] {
  return [
    ...(hasAuth(model.auth) ? ([401, 403] as const) : []),
    ...parts.flatMap((part) => part.problems ?? []),
  ]
}

/** Who may call. Undefined where no rule decides: there is no `auth`, or a hook has taken the rules off. */
function callersOf(context: Context, resource: Resource, operation: ResourceOperation): string[] | undefined {
  const isRuled = context.endpoints.get(resource.name)?.hasStage(operation.processEvent, 'authorize')
  if (!hasAuth(context.model.auth) || !isRuled) return undefined
  const creators = canCreateAtKey(operation, resource) ? ruleOf(resource, ['create']) : []
  const callers = [...new Set([...ruleOf(resource, operation.rules), ...creators])]
  return operation.custom && operation.on === 'collection'
    ? callers.filter((who) => who !== 'owner')
    : callers
}

function inWords(callers: readonly string[]): string {
  if (callers.includes('anyone')) return 'anyone'
  if (callers.includes('user')) return 'any known caller'
  return callers.map((who) => (who === 'owner' ? 'the owner of the row' : `the role ${who}`)).join(', ')
}

/** `alsoReads` is the parent of a nested list, or the other end of a link. */
export function accessOf(
  context: Context,
  resource: Resource,
  operation: ResourceOperation,
  alsoReads?: Resource,
): { security: Security | undefined; note?: string } {
  const callers = callersOf(context, resource, operation)
  if (!callers) return { security: securityOf(context.model, 'optional') }
  const closed = alsoReads && !ruleOf(alsoReads, ['read']).includes('anyone') ? alsoReads : undefined
  const security = securityOf(context.model, callers.includes('anyone') && !closed ? 'optional' : 'needed')
  if (callers.length === 0) return { security, note: 'No access rule allows this.' }
  return {
    security,
    note: `Allowed: ${inWords(callers)}${closed ? `, if they may read ${closed.name}` : ''}.`,
  }
}

/** Whether some caller may do this write and not read its row, and so gets only the key. */
export function mayWriteWithoutReading(
  context: Context,
  resource: Resource,
  operation: ResourceOperation,
): boolean {
  const readers = ruleOf(resource, ['read'])
  const reads = (who: string) => {
    if (readers.includes('anyone') || readers.includes(who)) return true
    if (who === 'anyone') return false
    // A caller owns what they create, and without a role reaches only their own rows.
    return (
      readers.includes('user') || (readers.includes('owner') && (who === 'user' || operation.body === 'rows'))
    )
  }
  return callersOf(context, resource, operation)?.some((who) => !reads(who)) ?? false
}
