import { createSchema } from '../../schema/create.ts'
import { quote, schemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Schema } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import { either } from '../../schema/wording.ts'
import { NOT_NULL, PHP_TYPES } from '../php-types.ts'

const TYPES: Record<string, Schema> = { ...PHP_TYPES, mixed: NOT_NULL }

/** The types whose values can have children. */
export const isCollectionType = (name: string) => name === 'array' || name === 'object' || name === 'mixed'

export function typeNamed(name: string): Schema {
  const schema = getOwn(TYPES, name)
  if (schema) return schema
  const names = Object.keys(TYPES)
  const hint =
    name === 'null' ? 'Null is a missing value: leave the node optional.' : didYouMean(String(name), names)
  throw schemaError(`Unknown type ${quote(String(name))}.`, hint ?? `Use ${either(names)}.`)
}

export function typesNamed(names: readonly string[]): Map<string, Schema> {
  if (!Array.isArray(names)) throw schemaError('Expected a list of types.', "Write ['string', 'int'].")
  return new Map(names.map((name) => [name, typeNamed(name)]))
}

/** Any of the schemas, and any value where there are none. */
export function anyOf(schemas: Iterable<Schema>): Schema {
  const options = [...new Set(schemas)]
  return options.length > 1 ? createSchema({ kind: 'union', options }) : (options[0] ?? NOT_NULL)
}
