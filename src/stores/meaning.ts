// What a query means, worked out in one place so that every store agrees.

import { FIELD_TYPES } from '../model/field-types.ts'
import type { Field, Relation, Resource } from '../model/model.ts'
import type { Comparison, Row, Sort } from './query.ts'
import { refusal } from './refusals.ts'
import { canonical, foldCase } from './values.ts'

export type OrderOperator = 'lt' | 'lte' | 'gt' | 'gte'
export type TextOperator = 'contains' | 'starts' | 'ends'

/** A comparison with its values as rows have them. Only `null` is true of an empty field. */
export type Test = { readonly negated?: boolean } & (
  | { readonly op: 'null' }
  | { readonly op: 'in'; readonly values: readonly unknown[] }
  | { readonly op: OrderOperator | 'has'; readonly value: unknown }
  | { readonly op: TextOperator; readonly folded: string }
)

export interface OrderTerm {
  readonly field: Field
  readonly descending: boolean
}

const NOTHING: Test = { op: 'in', values: [] }

export function fieldOf(resource: Resource, name: string): Field {
  const field = resource.fieldsByName.get(name)
  if (!field) throw new TypeError(`The resource "${resource.name}" has no field "${name}".`)
  return field
}

export function relationOf(resource: Resource, name: string): Relation {
  const relation = resource.relations.get(name)
  if (!relation) throw new TypeError(`The resource "${resource.name}" has no relation "${name}".`)
  return relation
}

/** Undefined where the row leaves the field out, even one named `constructor`. */
export const valueIn = (row: Row, { name }: Field) => (Object.hasOwn(row, name) ? row[name] : undefined)

/** Whether a new row leaves this field to the database. */
export function isLeftOut(row: Row, field: Field): boolean {
  const value = valueIn(row, field)
  return value === undefined || (value === null && field.generated !== undefined && !field.nullable)
}

export const keyConditions = (resource: Resource, key: Row): Comparison[] =>
  resource.key.map((field) => ({ field: field.name, op: 'eq', value: valueIn(key, field) }))

function oneOf(field: Field, candidates: readonly unknown[], negated: boolean): Test {
  const values = candidates.map((value) => canonical(field, value)).filter((value) => value !== undefined)
  return { op: 'in', values, negated }
}

/** The whole number that bounds the same integers as `bound` does. */
function wholeBound(op: OrderOperator, bound: unknown): unknown {
  if (typeof bound !== 'number') return bound
  return op === 'lt' || op === 'gte' ? Math.ceil(bound) : Math.floor(bound)
}

export function testOf(field: Field, { op, value }: Comparison): Test {
  switch (op) {
    case 'null':
      return { op, negated: !value }
    case 'eq':
    case 'ne':
      return value === null ? { op: 'null', negated: op === 'ne' } : oneOf(field, [value], op === 'ne')
    case 'in':
    case 'nin':
      return oneOf(field, Array.isArray(value) ? value : [value], op === 'nin')
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte': {
      const bound = canonical(field, field.storage === 'integer' ? wholeBound(op, value) : value)
      return bound === undefined ? NOTHING : { op, value: bound }
    }
    case 'contains':
    case 'starts':
    case 'ends': {
      const text = field.storage === 'text' ? canonical(field, value) : undefined
      return typeof text === 'string' ? { op, folded: foldCase(text) } : NOTHING
    }
    case 'has': {
      const item = typeof value === 'string' ? canonical({ storage: 'text' }, value) : value
      return field.storage !== 'json' || item === undefined || typeof item === 'object'
        ? NOTHING
        : { op, value: item }
    }
    default:
      throw new TypeError(`A query has the unknown operator "${op}".`)
  }
}

/** Hidden fields come last, where they order only rows that look the same, and so tell nothing. */
const tieBreakers = (fields: readonly Field[]) =>
  fields.filter(({ type }) => FIELD_TYPES[type].sortable).sort((a, b) => Number(a.hidden) - Number(b.hidden))

/** The whole order of a list: `sort`, and then what breaks its ties. */
export function orderOf(resource: Resource, sort: readonly Sort[]): OrderTerm[] {
  const terms: OrderTerm[] = []
  const add = (field: Field, descending: boolean) => {
    if (!terms.some((term) => term.field === field)) terms.push({ field, descending })
  }
  for (const { field, direction } of sort) add(fieldOf(resource, field), direction === 'desc')
  const { key, fields } = resource
  for (const field of key.length > 0 ? key : tieBreakers(fields)) add(field, false)
  return terms
}

/**
 * The value of `field` in the row that a page starts after. It is not held to the field's type, because it may
 * be whatever another program has stored in the column.
 */
export function cursorValue(after: Row, field: Field): unknown {
  const value = valueIn(after, field) ?? null
  const isPlain = value === null || typeof value === 'string' || Number.isFinite(value)
  if (isPlain || canonical(field, value) !== undefined) return value
  throw refusal('invalid', { fields: [field] })
}

/** A `limit` or an `offset`, which a listener may have set to anything. */
export function rowCount(count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count
  throw new TypeError('The limit and the offset of a query must be whole numbers, 0 or more.')
}
