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

/** True where `next` plainly takes whatever `previous` took, so that no stored value needs a look. */
export function isWider(next: Rule, previous: Rule): boolean {
  if (next.kind !== previous.kind) return false
  return Object.entries(next).every(([property, wanted]) => {
    const before = previous[property]
    if (property === 'min') return Number(wanted) <= Number(before)
    if (property === 'max' || property === 'precision') return Number(wanted) >= Number(before)
    if (property === 'values' && Array.isArray(wanted) && Array.isArray(before)) {
      return before.every((option) => wanted.includes(option))
    }
    // In a map or a list, a property that is taken away can also take away what was allowed.
    return isSameJson(wanted, before) && (next.kind !== 'struct' || isSameJson(next.rest, previous.rest))
  })
}

/** Where no record says what the stored values were held to, all that is known of them is their column's type. */
export function asksMoreThanColumn(field: Field, column: ColumnType): boolean {
  const isSpeltAsInRows = ['text', 'integer', 'float', 'json'].includes(field.storage) && !column.items
  if (!isSpeltAsInRows || !sameFamily(column, field)) return false
  const rule = ruleOf(field)
  const promised = column.options ? { values: column.options } : { max: column.maxLength }
  return !isWider(rule, { kind: rule.kind, ...promised })
}

export function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b)
}
