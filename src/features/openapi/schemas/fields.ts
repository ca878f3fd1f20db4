import type { JsonSchema } from '../../../exporters/json-schema/keywords.ts'
import type { JsonSchemaWriter } from '../../../exporters/json-schema/writer.ts'
import type { Field, Resource } from '../../../model/model.ts'
import { refersToKey } from '../../../model/relations.ts'
import type { Reference } from '../../../pipeline/openapi.ts'
import type { Context } from '../context.ts'
import { identifier } from '../identifiers.ts'

/** A schema of this resource, named after it. */
export function schemaOf(
  { components }: Context,
  resource: Resource,
  suffix: string,
  write: () => JsonSchema,
): Reference {
  return components.refer('schemas', identifier(resource.name) + suffix, write, [resource.name])
}

export function fieldSchema(writer: JsonSchemaWriter, resource: Resource, field: Field): JsonSchema {
  const schema = writer.write(field.schema, [resource.name, field.name])
  if (field.ref) {
    schema.description ??= `The ${refersToKey(field) ? 'key' : field.ref.field.name} of a row of ${field.ref.target.name}.`
  }
  if (field.ref && field.type === 'int') schema.examples = [1]
  // Without an example, viewers make up a long number that fits the pattern.
  if (field.type === 'bigint') schema.examples = ['1']
  if (field.type === 'decimal') schema.examples = [field.scale ? `0.${'0'.repeat(field.scale)}` : '0']
  return schema
}

export function byName<Part extends { name: string }>(
  parts: readonly Part[],
  write: (part: Part) => JsonSchema,
): Record<string, JsonSchema> {
  return Object.fromEntries(parts.map((part) => [part.name, write(part)]))
}
