// What the model alone says about how many rows a part of a query can reach.

import type { Field } from '../model/model.ts'
import type { Alias, Join, Predicate } from './tree.ts'

/** `some` rows are found through an index, and `many` may be the whole table. */
export type Cardinality = 'one' | 'some' | 'many'

/** The values that `where` allows for fields of `alias`, whatever else it says. */
export function requiredValues(
  alias: Alias,
  where: Predicate,
  found = new Map<Field, readonly unknown[]>(),
): Map<Field, readonly unknown[]> {
  if (where.kind === 'and') for (const part of where.parts) requiredValues(alias, part, found)
  if (where.kind === 'in' && where.operand.kind === 'field' && where.operand.alias === alias) {
    found.set(where.operand.field, where.values)
  }
  return found
}

const uniqueGroups = ({ resource: { key, unique } }: Alias) => (key.length > 0 ? [key, ...unique] : unique)

export function cardinalityOf(alias: Alias, where: Predicate): Cardinality {
  const required = requiredValues(alias, where)
  const groups = uniqueGroups(alias)
  if (groups.some((fields) => fields.every((field) => required.get(field)?.length === 1))) return 'one'
  const isLookedUp = (field: Field) => field.ref !== undefined || groups.some(([first]) => first === field)
  return [...required.keys()].some(isLookedUp) ? 'some' : 'many'
}

/** Whether a join finds at most one row. */
export function isToOne({ alias, field }: Join): boolean {
  return uniqueGroups(alias).some((fields) => fields.length === 1 && fields[0] === field)
}
