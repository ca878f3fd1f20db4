import type { Field, Relation, Resource } from '../../model/model.ts'
import { quote } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import { badParameter } from '../refusals.ts'

/** To a client, a hidden field does not exist. */
export function visibleField(resource: Resource, name: string): Field | undefined {
  const field = resource.fieldsByName.get(name)
  return field?.hidden ? undefined : field
}

export const visibleFields = (resource: Resource): Field[] => resource.fields.filter((field) => !field.hidden)

/** A relation over a hidden field would give that field's value away. */
export function visibleRelation(resource: Resource, name: string): Relation | undefined {
  const relation = resource.relations.get(name)
  if (!relation) return undefined
  const { local, remote, through } = relation
  return local.hidden || remote.hidden || through?.from.hidden || through?.to.hidden ? undefined : relation
}

export const visibleRelations = (resource: Resource): Relation[] =>
  [...resource.relations.keys()].flatMap((name) => visibleRelation(resource, name) ?? [])

/** The relation that a dotted path starts with, and the rest. Names may hold dots of their own. */
export function firstRelation(resource: Resource, path: string): [Relation, string] | undefined {
  const [relation] = visibleRelations(resource)
    .filter(({ name }) => path.startsWith(`${name}.`))
    .sort((a, b) => b.name.length - a.name.length)
  return relation && [relation, path.slice(relation.name.length + 1)]
}

export function unknownName(parameter: string, what: string, name: string, known: readonly string[]) {
  const some = known.length > 0 ? `Use one of: ${known.slice(0, 30).join(', ')}.` : undefined
  return badParameter(parameter, `There is no ${what} ${quote(name)}.`, didYouMean(name, known) ?? some)
}

export const namesOf = (parts: readonly { name: string }[]): string[] => parts.map(({ name }) => name)

/** Splits on commas. `\,` is a comma, and `\\` before one is a backslash. */
export function splitList(text: string): string[] {
  if (!text.includes('\\')) return text.split(',')
  const items = ['']
  for (const [piece, slashes = '', comma] of text.matchAll(/(\\*)(,)|\\+|[^\\,]+/g)) {
    items[items.length - 1] += comma
      ? '\\'.repeat(slashes.length >> 1) + (slashes.length % 2 ? ',' : '')
      : piece
    if (comma && slashes.length % 2 === 0) items.push('')
  }
  return items
}
