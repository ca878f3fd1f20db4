import { type JsonSchema, orNull } from '../../../exporters/json-schema/keywords.ts'
import { isMap } from '../../../formats/document.ts'
import type { Field, Resource } from '../../../model/model.ts'
import type { Reference } from '../../../pipeline/openapi.ts'
import { PUBLIC } from '../../../resources/access/visibility.ts'
import { namesOf } from '../../../resources/query-string/names.ts'
import type { Context } from '../context.ts'
import { byName, fieldSchema, schemaOf } from './fields.ts'

type Rewrite = (schema: JsonSchema) => JsonSchema

function mapMembers(members: unknown, rewrite: Rewrite): unknown {
  if (!isMap(members)) return members
  return Object.fromEntries(
    Object.entries(members).map(([key, value]) => [key, rewrite(value as JsonSchema)]),
  )
}

const within = (schema: unknown, rewrite: Rewrite) => (isMap(schema) ? rewrite(schema) : schema)
const eachOption = ({ anyOf }: JsonSchema, rewrite: Rewrite) =>
  (anyOf as JsonSchema[] | undefined)?.map(rewrite)

/** Type generators make a member required where it has a default of its own, so that goes one level down. */
export function withOptionalDefaults(schema: JsonSchema): JsonSchema {
  const { description, default: fallback, ...rules } = schema
  const rewritten = {
    ...rules,
    properties: mapMembers(rules.properties, withOptionalDefaults),
    additionalProperties: within(rules.additionalProperties, withOptionalDefaults),
    items: within(rules.items, withOptionalDefaults),
    anyOf: eachOption(rules, withOptionalDefaults),
  }
  return {
    description,
    ...(fallback === undefined ? rewritten : { allOf: [rewritten, { default: fallback }] }),
  }
}

/** In a Merge Patch, each member of a map may be left out, or removed by a null. A list is sent whole. */
function asMergePatch(schema: JsonSchema): JsonSchema {
  if (schema.$ref) return {}
  const { required, minProperties, maxProperties, default: fallback, ...rules } = schema
  const member: Rewrite = (inner) => orNull(asMergePatch(inner))
  const changes = {
    properties: mapMembers(rules.properties, member),
    additionalProperties: within(rules.additionalProperties, member),
    items: within(rules.items, withOptionalDefaults),
    anyOf: eachOption(rules, asMergePatch),
  }
  return { ...rules, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value)) }
}

/** Marks a field that gets a value by itself where it is left out. */
export const GENERATED = 'x-generated'

function bodyOf(fields: readonly Field[], required: readonly Field[], write: (field: Field) => JsonSchema) {
  return {
    type: 'object',
    properties: byName(fields, (field) => ({
      ...write(field),
      ...(!PUBLIC.shows(field) && { writeOnly: true }),
      ...(field.readOnly && { readOnly: true }),
      ...(field.generated && { [GENERATED]: true }),
    })),
    required: required.length > 0 ? namesOf(required) : undefined,
    additionalProperties: false,
  }
}

const settable = ({ fields }: Resource) => fields.filter(({ readOnly }) => !readOnly)
const isNeeded = (field: Field) => !(field.nullable || field.default || field.generated || field.readOnly)

function wholeValue({ components }: Context, resource: Resource, field: Field): JsonSchema {
  const schema = fieldSchema(components.input, resource, field)
  // The default of a hidden field would give away the value that most rows have.
  const fallback = field.default && PUBLIC.shows(field) && { default: field.default.value }
  return withOptionalDefaults({ ...schema, ...fallback })
}

export function newRow(context: Context, resource: Resource): Reference {
  const { fields } = resource
  return schemaOf(context, resource, 'Input', () =>
    bodyOf(settable(resource), fields.filter(isNeeded), (field) => wholeValue(context, resource, field)),
  )
}

/** The path has the key, a hidden field keeps its value, and a read-only one may be sent back. */
export function replacement(context: Context, resource: Resource): Reference {
  const fields = resource.fields.filter((field) => PUBLIC.shows(field) || !field.readOnly)
  const required = fields.filter(
    (field) => isNeeded(field) && PUBLIC.shows(field) && !resource.key.includes(field),
  )
  const isLikeNew =
    !fields.some(({ readOnly }) => readOnly) && required.length === fields.filter(isNeeded).length
  if (isLikeNew) return newRow(context, resource)
  return schemaOf(context, resource, 'Replacement', () =>
    bodyOf(fields, required, (field) => wholeValue(context, resource, field)),
  )
}

export function mergePatch(context: Context, resource: Resource): Reference {
  const write = (field: Field) => asMergePatch(fieldSchema(context.components.input, resource, field))
  return schemaOf(context, resource, 'Patch', () => bodyOf(settable(resource), [], write))
}

export function jsonPatch({ components }: Context): Reference {
  const pointer = { type: 'string', description: 'A JSON Pointer, such as `/title`.' }
  const step = (ops: string[], more: Record<string, JsonSchema> = {}) => ({
    type: 'object',
    properties: { op: { type: 'string', enum: ops }, path: pointer, ...more },
    required: ['op', 'path', ...Object.keys(more)],
  })
  return components.refer('schemas', 'JsonPatch', () => ({
    type: 'array',
    description: 'RFC 6902.',
    items: {
      oneOf: [
        step(['replace', 'add', 'test'], { value: {} }),
        step(['move', 'copy'], { from: pointer }),
        step(['remove']),
      ],
    },
  }))
}
