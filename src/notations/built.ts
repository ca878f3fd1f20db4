import type { Schema } from '../schema/tree.ts'
import { assertSchema, isSchema } from '../schema/validate.ts'

/** A schema, or what gives one: a `MetaYaml`, a built `Config` or a configuration tree. */
export type Built<S extends Schema = Schema> = S | { toSchema(): S }

export const isBuilt = (value: unknown): value is Built =>
  isSchema(value) || typeof Object(value).toSchema === 'function'

/** The schema tree of what a notation has built. Anything else is a `SchemaError`. */
export function treeOf(built: unknown): Schema {
  const schema = isBuilt(built) && !isSchema(built) ? built.toSchema() : built
  assertSchema(schema)
  return schema
}
