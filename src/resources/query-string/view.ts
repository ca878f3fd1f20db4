import type { Field, Relation, Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import type { Reading } from './names.ts'
import { firstRelation, namesOf, unknownName } from './names.ts'

/** What an answer shows of each row. */
export interface View {
  /** Undefined stands for every visible field. */
  fields: Set<Field> | undefined
  readonly includes: Map<Relation, View>
}

export const wholeView = (): View => ({ fields: undefined, includes: new Map() })

export function addInclude(view: View, resource: Resource, path: string, reading: Reading, depth = 1): void {
  const { visibility, limits } = reading
  const whole = visibility.relation(resource, path)
  const [relation, rest] = whole ? [whole] : (firstRelation(resource, path, reading) ?? [])
  if (!relation) {
    throw unknownName(
      'include',
      'relation',
      path.split('.')[0] ?? path,
      namesOf(visibility.relations(resource)),
    )
  }
  if (depth > limits.includeDepth) {
    const message = `Includes nest at most ${limits.includeDepth} deep (limits.includeDepth).`
    throw badParameter('include', message, undefined, 'limit_exceeded')
  }
  const inner = view.includes.get(relation) ?? wholeView()
  view.includes.set(relation, inner)
  if (rest !== undefined) addInclude(inner, relation.target, rest, reading, depth + 1)
}

/** `author.name` picks a field of an included row, so includes are read first. */
export function addField(view: View, resource: Resource, path: string, reading: Reading): void {
  const { visibility } = reading
  view.fields ??= new Set()
  const field = visibility.field(resource, path)
  if (field) {
    view.fields.add(field)
    return
  }
  const whole = visibility.relation(resource, path)
  const [relation, rest] = whole ? [whole] : (firstRelation(resource, path, reading) ?? [])
  if (!relation) throw unknownName('fields', 'field', path, namesOf(visibility.fields(resource)))
  const inner = view.includes.get(relation)
  if (!inner) throw badParameter('fields', `${relation.name} is a relation.`, 'Name it in include.')
  if (rest !== undefined) addField(inner, relation.target, rest, reading)
}
