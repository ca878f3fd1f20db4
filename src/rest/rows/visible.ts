import { isMap, setKey } from '../../formats/document.ts'
import type { Field, Resource } from '../../model/model.ts'
import type { Row } from '../../stores/query.ts'

const hides = (resource: Resource, name: string) => resource.fieldsByName.get(name)?.hidden === true

/** The row itself where nothing is hidden. What a listener has added stays. */
export function withoutHidden(resource: Resource, row: Row): Row {
  if (!resource.hasHiddenFields) return row
  const visible: Row = {}
  for (const name of Object.keys(row)) if (!hides(resource, name)) setKey(visible, name, row[name])
  return visible
}

export function pick(row: Row, fields: readonly Field[]): Row {
  const picked: Row = {}
  for (const { name } of fields) setKey(picked, name, row[name])
  return picked
}

const origins = new WeakMap<object, Resource>()

/** Remembers whose row this is, in case an action answers with it. */
export function markOrigin<Found extends Row | undefined>(resource: Resource, row: Found): Found {
  if (row) origins.set(row, resource)
  return row
}

/**
 * Whatever an action gave, without hidden fields: those of its own resource at any depth, since a row is
 * easily copied, and those of the rows that it got from `event.db`.
 */
export function withoutHiddenAnywhere(resource: Resource, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => withoutHiddenAnywhere(resource, item))
  if (!isMap(value)) return value
  const origin = origins.get(value) ?? resource
  const visible: Row = {}
  for (const [name, item] of Object.entries(value)) {
    if (!hides(origin, name)) setKey(visible, name, withoutHiddenAnywhere(resource, item))
  }
  return visible
}
