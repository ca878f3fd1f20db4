import type { Limits } from '../../model/limits.ts'
import type { Relation, Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import { quote } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Visibility } from '../access/visibility.ts'

/** What the names in a query string are read against. */
export interface Reading {
  readonly visibility: Visibility
  readonly limits: Limits
}

/** The relation that a dotted path starts with, and the rest. Names may hold dots of their own. */
export function firstRelation(
  resource: Resource,
  path: string,
  { visibility }: Reading,
): [Relation, string] | undefined {
  const [relation] = visibility
    .relations(resource)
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
