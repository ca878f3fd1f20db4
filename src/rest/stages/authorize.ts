import type { Resource } from '../../model/model.ts'
import { grantOf, isOpen, mustRead, notAllowed } from '../access/grants.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

/** Whether a `PUT` to a key that has no row makes one. */
export const clientsChooseKey = ({ key }: Resource): boolean => key.every((field) => !field.generated)

export const mayCreate = (event: RequestEvent): boolean => grantOf(event, ['create']) !== 'none'

/** Refuses what no rule allows, before any row is read. Which rows a rule opens is left to their scope. */
export function authorize(event: RequestEvent): void {
  if (isOpen(event)) return
  const { model, route } = event
  const { name, rules, custom } = route.operation
  const grant = grantOf(event, rules)
  // An action on the collection has no row that the caller could own.
  const isAllowed = grant === 'all' || (grant === 'own' && custom?.on !== 'collection')
  if (!isAllowed && !(name === 'put' && clientsChooseKey(model) && mayCreate(event))) {
    throw notAllowed(event, `${custom ? name : rules[0]} ${model.name}`)
  }
  if (route.parent) mustRead(event, route.parent.resource)
}
