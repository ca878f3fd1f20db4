import type { Schema } from '../schema/tree.ts'
import { assertSchema, isSchema } from '../schema/validate.ts'

/** A schema, or what a notation builds: a `MetaYaml`, a `Config`'s structure, a configuration tree. */
export type SchemaSource = Schema | { toSchema(): Schema }

export function schemaOf(source: SchemaSource): Schema {
  const schema = !isSchema(source) && typeof source?.toSchema === 'function' ? source.toSchema() : source
  assertSchema(schema)
  return schema
}
