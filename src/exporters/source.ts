import { isMetaYaml } from '../notations/metayaml/definition.ts'
import { MetaYaml } from '../notations/metayaml/meta-yaml.ts'
import type { BuiltConfig } from '../notations/shorthand/config.ts'
import { shorthand } from '../notations/shorthand/shorthand.ts'
import type { Schema } from '../schema/tree.ts'
import { assertSchema, isSchema } from '../schema/validate.ts'
import { isMap } from '../schema/values.ts'

/** A schema, what any notation builds, or a definition in MetaYaml or the shorthand. */
export type SchemaSource = Schema | BuiltConfig | { toSchema(): Schema } | Readonly<Record<string, unknown>>

function lower(source: unknown): unknown {
  if (isSchema(source) || !isMap(source)) return source
  if (typeof source.toSchema === 'function') return source.toSchema()
  if (typeof source.process === 'function') return source.schema
  return isMetaYaml(source) ? new MetaYaml(source).toSchema() : shorthand(source)
}

export function schemaOf(source: SchemaSource): Schema {
  const schema = lower(source)
  assertSchema(schema)
  return schema
}
