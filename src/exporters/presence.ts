import type { Schema, StructNode } from '../schema/tree.ts'
import type { Side } from './losses.ts'

/** Whether a key with this schema can be absent: from the data, or from the result. */
export function mayBeAbsent(schema: Schema, side: Side, seen = new Set<Schema>()): boolean {
  if (seen.has(schema)) return false
  seen.add(schema)
  switch (schema.kind) {
    case 'optional':
      return true
    case 'default':
      return side === 'input'
    case 'transform':
      return side === 'output' || mayBeAbsent(schema.inner, side, seen)
    case 'nullable':
    case 'refine':
      return mayBeAbsent(schema.inner, side, seen)
    case 'lazy':
      return mayBeAbsent(schema.resolve(), side, seen)
    case 'union':
      return schema.options.some((option) => mayBeAbsent(option, side, seen))
    default:
      return false
  }
}

export function requiredKeys({ fields }: StructNode, side: Side): string[] {
  return Object.entries(fields).flatMap(([key, field]) => (mayBeAbsent(field, side) ? [] : [key]))
}

/** Whether this wrapper lets null through, whatever is inside it. */
export function addsNull(schema: Schema, side: Side): boolean {
  if (schema.kind === 'nullable') return true
  if (side === 'output') return schema.kind === 'default' && schema.value === null
  return (schema.kind === 'optional' || schema.kind === 'default') && schema.nullIsMissing === true
}

/** Whether keys that the struct neither names nor checks can be there. */
export function isOpen({ unknownKeys }: StructNode, side: Side): boolean {
  return unknownKeys === 'keep' || (unknownKeys === 'strip' && side === 'input')
}

export const isIndex = (key: string) => /^(?:0|[1-9]\d*)$/.test(key)
