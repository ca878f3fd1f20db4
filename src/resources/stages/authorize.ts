import { notAllowed } from '../../http/authenticate.ts'
import type { ResourceEvent } from '../event.ts'
import { canCreateAtKey } from '../operation.ts'

/** Refuses what no rule allows, before any row is read. The scope decides which rows a rule opens. */
export function authorize(event: ResourceEvent): void {
  const { model, route, access } = event
  if (access.isOpen) return
  const { operation, parameters } = route
  const { name, rules, custom, on } = operation
  const grant = access.grant(rules)
  // An action on the collection has no row that the caller could own.
  const isAllowed = grant === 'all' || (grant === 'own' && !(custom && on === 'collection'))
  if (!isAllowed && !(canCreateAtKey(operation, model) && access.grant(['create']) !== 'none')) {
    throw notAllowed(event, `${custom ? name : rules[0]} ${model.name}`)
  }
  if (parameters.parent) access.requireRead(parameters.parent.resource)
}
