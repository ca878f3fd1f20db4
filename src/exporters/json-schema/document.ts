import { type SchemaSource, schemaOf } from '../../notations/source.ts'
import type { Schema } from '../../schema/tree.ts'
import type { ExportOptions, Side } from '../losses.ts'
import { anyOf, type JsonSchema } from './keywords.ts'
import { JsonSchemaWriter } from './writer.ts'

/** Options of `toJsonSchema`. */
export interface JsonSchemaOptions extends ExportOptions {
  /** `input`, the default, describes the data that the schema takes; `output`, the value that it gives. */
  readonly side?: Side
}

function document(root: JsonSchema, writer: JsonSchemaWriter): JsonSchema {
  const $defs = writer.definitions()
  const $schema = 'https://json-schema.org/draft/2020-12/schema'
  return Object.keys($defs).length > 0 ? { $schema, ...root, $defs } : { $schema, ...root }
}

/** Describes a schema as JSON Schema 2020-12. */
export function toJsonSchema(schema: SchemaSource, options: JsonSchemaOptions = {}): JsonSchema {
  const writer = new JsonSchemaWriter(options)
  return document(writer.write(schemaOf(schema)), writer)
}

/** One document with each schema under `$defs`. Its root takes any of them. */
export function namedToJsonSchema(
  schemas: ReadonlyMap<string, Schema>,
  options: JsonSchemaOptions = {},
): JsonSchema {
  const writer = new JsonSchemaWriter(options)
  return document(anyOf([...schemas].map(([name, schema]) => writer.define(name, schema))), writer)
}
