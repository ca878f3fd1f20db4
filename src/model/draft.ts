import { struct } from '../schema/builders.ts'
import type { Field, Relation, Resource } from './model.ts'

/** A part of the model while it is being built. */
export type Draft<Part> = { -readonly [Key in keyof Part]: Part[Key] }

export interface ResourceDraft extends Draft<Resource> {
  fields: Draft<Field>[]
  fieldsByName: Map<string, Draft<Field>>
  key: Draft<Field>[]
  relations: Map<string, Relation>
  access: Map<string, readonly string[]>
}

/** A resource with these fields, and nothing else said of it. */
export function draftResource(name: string, role: Resource['role'], fields: Draft<Field>[]): ResourceDraft {
  return {
    name,
    table: name,
    role,
    fields,
    fieldsByName: new Map(fields.map((field) => [field.name, field])),
    hasHiddenFields: false,
    key: [],
    unique: [],
    index: [],
    readOnly: false,
    relations: new Map(),
    rowSchema: struct({}),
    access: new Map(),
  }
}

export function finishResource(resource: ResourceDraft): void {
  const visible = resource.fields.filter((field) => !field.hidden)
  const { description } = resource
  resource.hasHiddenFields = visible.length < resource.fields.length
  resource.rowSchema = struct(Object.fromEntries(visible.map(({ name, schema }) => [name, schema])), {
    description,
  })
  for (const part of [...resource.fields, ...resource.relations.values()]) Object.freeze(part)
  for (const part of [resource.fields, resource.key, resource.unique, resource.index, resource]) {
    Object.freeze(part)
  }
}
