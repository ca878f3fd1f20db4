import type { Field } from '../model/model.ts'
import { unwrap } from '../schema/inspect.ts'
import type { ColumnType } from '../stores/sql/catalog.ts'
import { sameFamily } from './conversion.ts'

/** Which values a field takes, apart from null, as plain JSON that can be kept and compared. */
export type Rule = { readonly [property: string]: unknown }

export function ruleOf(field: Field): Rule {
  return plain(unwrap(field.schema).core) as Rule
}

function plain(value: unknown): unknown {
  if (value instanceof RegExp || typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(plain)
  const isNode = '~standard' in value
  const entries = Object.entries(value).filter(
    ([key, item]) =>
      item !== undefined &&
      typeof item !== 'function' &&
      !(isNode && (key === 'description' || key === '~standard')),
  )
  return Object.fromEntries(entries.map(([key, item]) => [key, plain(item)]))
}

/** True if `next` certainly accepts every value that `previous` did, so that stored values need no check. */
export function isWider(next: Rule, previous: Rule): boolean {
  if (next.kind !== previous.kind) return false
  return Object.entries(next).every(([property, desired]) => {
    const before = previous[property]
    if (property === 'min') return Number(desired) <= Number(before)
    if (property === 'max' || property === 'precision') return Number(desired) >= Number(before)
    if (property === 'values' && Array.isArray(desired) && Array.isArray(before)) {
      return before.every((option) => desired.includes(option))
    }
    // Removing `rest` from a struct makes it stricter, although `next` then has no such property.
    return isSameJson(desired, before) && (next.kind !== 'struct' || isSameJson(next.rest, previous.rest))
  })
}

/** Whether a field is stricter than its column's type, which is all that is known of a table with no record. */
export function asksMoreThanColumn(field: Field, column: ColumnType): boolean {
  const isStoredAsValidated = ['text', 'integer', 'float', 'json'].includes(field.storage) && !column.items
  if (!isStoredAsValidated || !sameFamily(column, field)) return false
  const rule = ruleOf(field)
  const promised = column.options ? { values: column.options } : { max: column.maxLength }
  return !isWider(rule, { kind: rule.kind, ...promised })
}

export function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b)
}
