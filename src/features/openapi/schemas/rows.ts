import { anyOf, type JsonSchema } from '../../../exporters/json-schema/keywords.ts'
import type { Relation, Resource } from '../../../model/model.ts'
import type { Reference } from '../../../pipeline/openapi.ts'
import { PUBLIC } from '../../../resources/access/visibility.ts'
import { namesOf } from '../../../resources/query-string/names.ts'
import type { Context } from '../context.ts'
import { byName, fieldSchema, schemaOf } from './fields.ts'

/** On the schema of an answer: where that of the whole row is. */
export const WHOLE_ROW = 'x-whole-row'

function included(context: Context, { kind, target }: Relation): JsonSchema {
  const row = shownRow(context, target)
  // Even a ref that is never null may lead to a row that the caller cannot read.
  return kind === 'one' ? { anyOf: [row, { type: 'null' }] } : { type: 'array', items: row }
}

function properties(context: Context, resource: Resource): Record<string, JsonSchema> {
  return byName(PUBLIC.fields(resource), (field) => {
    const schema = fieldSchema(context.components.output, resource, field)
    const inPlace = PUBLIC.relation(resource, field.name)
    if (!inPlace) return schema
    const { description, ...key } = schema
    return { description, ...anyOf([key, included(context, inPlace)]) }
  })
}

/** It stays open to other members, since a listener may add some. */
function wholeRow(context: Context, resource: Resource): Reference {
  return schemaOf(context, resource, '', () => ({
    type: 'object',
    description: resource.description,
    properties: properties(context, resource),
    required: namesOf(PUBLIC.fields(resource)),
  }))
}

/**
 * OpenAPI cannot say that an answer depends on a parameter, so a row that `fields` has cut down would make
 * every field of a generated type optional. Every row fits this mark, as none has its member, but
 * openapi-typescript takes a member with a default to be there, and so drops the option that has the mark.
 */
function pickedMark({ components }: Context): Reference {
  const member = (value: boolean) => ({
    type: 'object',
    properties: { $picked: { const: value, default: value } },
  })
  return components.refer('schemas', 'Picked', () => ({
    description: 'Adds nothing to a row. It keeps the fields of a generated type from being optional.',
    allOf: [member(true), member(false)],
  }))
}

/** A row as an answer shows it: whole or as `fields` picked, with what `include` added. */
export function shownRow(context: Context, resource: Resource): Reference {
  return schemaOf(context, resource, 'Answer', () => {
    const some = { type: 'object', properties: properties(context, resource) }
    const picked = { description: 'Only the fields that were asked for.', allOf: [some, pickedMark(context)] }
    const row = { anyOf: [wholeRow(context, resource), picked] }
    const relations = PUBLIC.relations(resource).filter(({ name }) => !resource.fieldsByName.has(name))
    const related = {
      type: 'object',
      properties: byName(relations, (relation) => included(context, relation)),
    }
    return {
      ...(relations.length > 0 ? { allOf: [row, related] } : row),
      [WHOLE_ROW]: wholeRow(context, resource).$ref,
    }
  })
}

export function rowPage(context: Context, resource: Resource): Reference {
  return schemaOf(context, resource, 'Page', () => ({
    type: 'object',
    properties: {
      data: { type: 'array', items: shownRow(context, resource) },
      next: { type: ['string', 'null'], description: 'Send it as `after` to get the next page.' },
      total: { type: 'integer', description: 'The number of rows that fit, with `count=true`.' },
    },
    required: ['data', 'next'],
  }))
}

/** The answer to a write. `keyOnly` says that some callers may write a row that they cannot read. */
export function writtenRow(context: Context, resource: Resource, keyOnly: boolean): Reference {
  if (!keyOnly) return shownRow(context, resource)
  return schemaOf(context, resource, 'Written', () => ({
    anyOf: [
      shownRow(context, resource),
      {
        type: 'object',
        description: 'Only the key, for a caller who may not read the row.',
        properties: byName(resource.key, (field) => fieldSchema(context.components.output, resource, field)),
        required: namesOf(resource.key),
        additionalProperties: false,
      },
    ],
  }))
}

/** The answer to a `POST`: the row, or the rows under `data`. */
export function createdRows(context: Context, resource: Resource, keyOnly: boolean): Reference {
  return schemaOf(context, resource, 'Created', () => {
    const row = writtenRow(context, resource, keyOnly)
    const data = { type: 'array', items: row, description: 'The rows, where a list was sent.' }
    const list = { type: 'object', properties: { data } }
    const isTaken = resource.fieldsByName.has('data') || resource.relations.has('data')
    const whole = { [WHOLE_ROW]: wholeRow(context, resource).$ref }
    // As one object, a generated type lets its user read the row's fields with no check.
    return isTaken
      ? { anyOf: [row, { ...list, required: ['data'] }], ...whole }
      : { allOf: [row, list], ...whole }
  })
}
