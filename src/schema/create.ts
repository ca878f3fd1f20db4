import type { Schema, SchemaNode, Typed } from './tree.ts'
import { validate } from './validate.ts'

/** Freezes a node and makes it a Standard Schema. Builders and notations must check the node first. */
export function createSchema<const Node extends SchemaNode>(node: Node): Node & Typed<never> {
  const schema = Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined))
  for (const key of ['fields', 'options', 'values', 'types']) Object.freeze(schema[key])
  const standard: Typed['~standard'] = {
    version: 1,
    vendor: 'kairos',
    validate(data) {
      const result = validate(schema as Schema, data)
      return result.ok ? { value: result.value } : { issues: result.issues }
    },
  }
  Object.defineProperty(schema, '~standard', { value: Object.freeze(standard) })
  return Object.freeze(schema) as Node & Typed<never>
}

/** The same schema with another description, if one is given. */
export function withDescription<S extends Schema>(schema: S, description: string | undefined): S {
  return description === undefined ? schema : createSchema({ ...schema, description })
}
