import type { Field, Relation, Resource } from '../model/model.ts'
import { getOwn } from '../schema/values.ts'
import type { Comparison, Row } from './query.ts'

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
export const valueIn = (row: Row, { name }: Field) => getOwn(row, name)

/** Whether a new row leaves this field to the database. */
export function isLeftOut(row: Row, field: Field): boolean {
  const value = valueIn(row, field)
  return value === undefined || (value === null && field.generated !== undefined && !field.nullable)
}

export const keyConditions = (resource: Resource, key: Row): Comparison[] =>
  resource.key.map((field) => ({ field: field.name, op: 'eq', value: valueIn(key, field) }))
