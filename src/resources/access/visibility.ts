import { isMap, setKey } from '../../formats/document.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Field, Relation, Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'

const origins = new WeakMap<object, Resource>()

/** Remembers which resource a row belongs to, in case an action answers with it. */
export function markOrigin<Found extends Row | undefined>(resource: Resource, row: Found): Found {
  if (row) origins.set(row, resource)
  return row
}

/**
 * Says which fields and relations a caller may see. To that caller the others do not exist: filters, sort,
 * includes, cursors, hints, ETags and formats all ask here.
 */
export class Visibility {
  shows(field: Field): boolean {
    return !field.hidden
  }

  showsAll(resource: Resource): boolean {
    return !resource.hasHiddenFields
  }

  field(resource: Resource, name: string): Field | undefined {
    const field = resource.fieldsByName.get(name)
    return field && this.shows(field) ? field : undefined
  }

  fields(resource: Resource): Field[] {
    return resource.fields.filter((field) => this.shows(field))
  }

  /** A relation over a hidden field is hidden too, since it would reveal that field's value. */
  relation(resource: Resource, name: string): Relation | undefined {
    const relation = resource.relations.get(name)
    if (!relation) return undefined
    const { local, remote, through } = relation
    const fields = through ? [local, remote, through.from, through.to] : [local, remote]
    return fields.every((field) => this.shows(field)) ? relation : undefined
  }

  relations(resource: Resource): Relation[] {
    return [...resource.relations.keys()].flatMap((name) => this.relation(resource, name) ?? [])
  }

  /** The row without its hidden fields, or the row itself if it has none. What a listener has added stays. */
  redact(resource: Resource, row: Row): Row {
    if (this.showsAll(resource)) return row
    const visible: Row = {}
    for (const name of Object.keys(row)) if (!this.#hides(resource, name)) setKey(visible, name, row[name])
    return visible
  }

  /**
   * An action's result without hidden fields: those of its own resource at any depth, since a row is easily
   * copied, and those of the rows that it got from `event.db`.
   */
  redactResult(resource: Resource, value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.redactResult(resource, item))
    if (!isMap(value)) return value
    const origin = origins.get(value) ?? resource
    const visible: Row = {}
    for (const [name, item] of Object.entries(value)) {
      if (!this.#hides(origin, name)) setKey(visible, name, this.redactResult(resource, item))
    }
    return visible
  }

  /** The text that a row's ETag is a hash of. */
  version(resource: Resource, row: Row): string {
    return writeJson(this.redact(resource, row))
  }

  #hides(resource: Resource, name: string): boolean {
    const field = resource.fieldsByName.get(name)
    return field !== undefined && !this.shows(field)
  }
}

/** What is visible before the caller is known, as in the router and in OpenAPI. */
export const PUBLIC = new Visibility()
