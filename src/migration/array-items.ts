// A PostgreSQL array is compared with its field as its items would be with a field of their own.

import { draftField } from '../model/field.ts'
import type { Field } from '../model/model.ts'
import { unwrap } from '../schema/inspect.ts'
import type { Column } from '../stores/sql/catalog.ts'
import type { Rule } from './value-rules.ts'

/** The items of a list of scalars, as a field. */
export function itemField({ type, name, schema }: Field): Field | undefined {
  const { core } = unwrap(schema)
  return type === 'list' && core.kind === 'list' ? draftField(name, core.items) : undefined
}

/** The items of an array, as a column. */
export function itemColumn({ name, items, collation }: Column): Column | undefined {
  return items && { ...items, name, nullable: true, collation }
}

/** The rule for the items of a list, apart from null. */
export function itemRule(list: Rule): Rule | undefined {
  let rule = list.items as Rule | undefined
  while (rule?.inner) rule = rule.inner as Rule
  return rule
}
