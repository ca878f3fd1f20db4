import { allPartsOf, type Core, coresOf, isCallback, partsOf } from '../inspect.ts'
import type { Schema } from '../tree.ts'

const acceptsMaps = (core: Core) =>
  core.kind === 'list'
    ? core.emptyMap
    : core.kind === 'struct' || core.kind === 'dict' || core.kind === 'json'

const acceptsLists = (core: Core) => core.kind === 'list' || core.kind === 'json' || 'lists' in core

/** A union in which several options may look into the same map or list. */
export function isAmbiguousUnion(schema: Schema): boolean {
  if (schema.kind !== 'union') return false
  const options = schema.options.map((option) => coresOf(option))
  return [acceptsMaps, acceptsLists].some((takes) => options.filter((cores) => cores.some(takes)).length > 1)
}

const heights = new WeakMap<Schema, number>()

/** How many levels of data a schema can descend. It is infinite if it is recursive or holds an ambiguous union. */
export function heightOf(schema: Schema): number {
  if (schema.kind === 'lazy' || schema.kind === 'json') return Infinity
  let height = heights.get(schema)
  if (height === undefined) {
    const below = partsOf(schema).map((part) => (isAmbiguousUnion(part) ? Infinity : heightOf(part)))
    height = below.reduce((a, b) => Math.max(a, b), 0) + 1
    heights.set(schema, height)
  }
  return height
}

/**
 * The parts of a schema that can be generated. A failed value is checked again to explain it, so those that
 * hold a callback cannot. Nor can nested ambiguous unions, which need the interpreter's cache to stay linear.
 */
export function partsToGenerate(schema: Schema): Schema[] {
  const parts = allPartsOf(schema) ?? []
  const parents = new Map<Schema, Schema[]>(parts.map((part) => [part, []]))
  for (const parent of parts) for (const part of partsOf(parent)) parents.get(part)?.push(parent)
  const interpreted = new Set(
    parts.filter((part) => isCallback(part) || (isAmbiguousUnion(part) && heightOf(part) === Infinity)),
  )
  for (const part of interpreted) for (const parent of parents.get(part) ?? []) interpreted.add(parent)
  return parts.filter((part) => !interpreted.has(part))
}
