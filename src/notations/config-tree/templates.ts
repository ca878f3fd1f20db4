import { createSchema } from '../../schema/create.ts'
import type { Schema, StructNode } from '../../schema/tree.ts'

/** The struct whose fields become a node's children: the schema itself, or that of its entries. */
export function structIn(schema: Schema, inCollection = false): StructNode | undefined {
  if (schema.kind === 'struct') return schema
  if (schema.kind === 'refine') return structIn(schema.inner, inCollection)
  if (inCollection) return undefined
  if (schema.kind === 'list') return structIn(schema.items, true)
  return schema.kind === 'dict' ? structIn(schema.values, true) : undefined
}

/** The same schema with other fields in its struct, if it has one. */
export function withFields(schema: Schema, fields: Record<string, Schema>): Schema | undefined {
  const rebuild = (part: Schema): Schema => {
    if (part.kind === 'refine') return createSchema({ ...part, inner: rebuild(part.inner) })
    if (part.kind === 'list') return createSchema({ ...part, items: rebuild(part.items) })
    if (part.kind === 'dict') return createSchema({ ...part, values: rebuild(part.values) })
    return part.kind === 'struct' ? createSchema({ ...part, fields }) : part
  }
  return structIn(schema) && rebuild(schema)
}
