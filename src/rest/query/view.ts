import type { Limits } from '../../model/limits.ts'
import type { Field, Relation, Resource } from '../../model/model.ts'
import { badParameter } from '../refusals.ts'
import {
  firstRelation,
  namesOf,
  unknownName,
  visibleField,
  visibleFields,
  visibleRelation,
  visibleRelations,
} from './names.ts'

/** What an answer shows of each row. */
export interface View {
  /** Undefined: every visible field. */
  fields: Set<Field> | undefined
  readonly includes: Map<Relation, View>
}

export const wholeView = (): View => ({ fields: undefined, includes: new Map() })

export function addInclude(view: View, resource: Resource, path: string, limits: Limits, depth = 1): void {
  const whole = visibleRelation(resource, path)
  const [relation, rest] = whole ? [whole] : (firstRelation(resource, path) ?? [])
  if (!relation) {
    throw unknownName('include', 'relation', path.split('.')[0] ?? path, namesOf(visibleRelations(resource)))
  }
  if (depth > limits.includeDepth) {
    const message = `Includes nest at most ${limits.includeDepth} deep (limits.includeDepth).`
    throw badParameter('include', message, undefined, 'limit_exceeded')
  }
  const inner = view.includes.get(relation) ?? wholeView()
  view.includes.set(relation, inner)
  if (rest !== undefined) addInclude(inner, relation.target, rest, limits, depth + 1)
}

/** `author.name` picks a field of an included row, so includes are read first. */
export function addField(view: View, resource: Resource, path: string): void {
  view.fields ??= new Set()
  const field = visibleField(resource, path)
  if (field) {
    view.fields.add(field)
    return
  }
  const whole = visibleRelation(resource, path)
  const [relation, rest] = whole ? [whole] : (firstRelation(resource, path) ?? [])
  if (!relation) throw unknownName('fields', 'field', path, namesOf(visibleFields(resource)))
  const inner = view.includes.get(relation)
  if (!inner) throw badParameter('fields', `${relation.name} is a relation.`, 'Name it in include.')
  if (rest !== undefined) addField(inner, relation.target, rest)
}
