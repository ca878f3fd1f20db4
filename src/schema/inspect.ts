import type { Path } from './issues.ts'
import type { LeafNode, Schema } from './tree.ts'
import { getOwn } from './values.ts'

type Wrapper = 'optional' | 'nullable' | 'default' | 'refine' | 'lazy'

/** A schema without the wrappers that make it optional, nullable, lazy or refined. */
export type Core = Exclude<Schema, { kind: Wrapper }>

export interface Unwrapped {
  readonly core: Core
  /** The value may be missing: it is `optional`, or has a default. */
  readonly optional: boolean
  /** The result may be null. */
  readonly nullable: boolean
  /** Null is taken, and read as a missing value. */
  readonly nullIsMissing: boolean
  /** What a missing value becomes (frozen); undefined where there is no default. */
  readonly default: unknown
  /** The outermost description. */
  readonly description: string | undefined
}

/** Nested unions may share options. Without this cache, each would be unwrapped once for every path to it. */
const unwrappedOptions = new WeakMap<Schema, readonly Unwrapped[]>()

function optionsOf(schema: Schema): readonly Unwrapped[] {
  if (schema.kind !== 'union') return []
  const options = unwrappedOptions.get(schema) ?? schema.options.map(unwrap)
  unwrappedOptions.set(schema, options)
  return options
}

/** Looks through `optional`, `nullable`, `default`, `refine` and `lazy`. */
export function unwrap(schema: Schema): Unwrapped {
  if (schema.kind !== 'lazy' && (!('inner' in schema) || schema.kind === 'transform')) {
    const nullable =
      (schema.kind === 'json' && !schema.notNull) ||
      (schema.kind === 'oneOf' && schema.values.includes(null)) ||
      optionsOf(schema).some((option) => option.nullable)
    const optional = optionsOf(schema).some((option) => option.optional)
    const { description } = schema
    return { core: schema, optional, nullable, nullIsMissing: false, default: undefined, description }
  }
  const inner = unwrap(schema.kind === 'lazy' ? schema.resolve() : schema.inner)
  const described = { ...inner, description: schema.description ?? inner.description }
  if (schema.kind === 'nullable') return { ...described, nullable: true, nullIsMissing: false }
  if (schema.kind !== 'optional' && schema.kind !== 'default') return described
  const value = schema.kind === 'default' ? schema.value : undefined
  return {
    ...described,
    optional: true,
    nullable: value === null || (inner.nullable && !schema.nullIsMissing),
    nullIsMissing: schema.nullIsMissing === true || inner.nullIsMissing,
    default: value,
  }
}

/** The cores that a value may be checked against: a union's options, and what a transform takes and gives. */
export function coresOf(schema: Schema, found = new Set<Core>()): Core[] {
  const { core } = unwrap(schema)
  if (found.has(core)) return []
  found.add(core)
  if (core.kind === 'union') return core.options.flatMap((option) => coresOf(option, found))
  if (core.kind !== 'transform') return [core]
  if (core.outline) return coresOf(core.outline, found)
  return [...(core.next ? coresOf(core.next, found) : []), ...coresOf(core.inner, found)]
}

const LEAVES = new Set(['string', 'int', 'float', 'bool', 'bigint', 'decimal', 'scalar', 'oneOf'])

export const isLeaf = (core: Core): core is Core & LeafNode => LEAVES.has(core.kind)

/** The schema of the items, if `core` accepts a list. A prototype accepts both a list and a map. */
export function itemsOf(core: Core): Schema | undefined {
  if (core.kind === 'list') return core.items
  return core.kind === 'dict' && (core.lists === 'keep' || core.lists === 'asMap') ? core.values : undefined
}

/** The schema of one entry of a collection, if `core` has one. */
export function childOf(core: Core, key: string | number): Schema | undefined {
  if (core.kind === 'struct') return getOwn(core.fields, String(key)) ?? core.rest?.values
  if (core.kind === 'dict') return core.values
  return core.kind === 'list' && typeof key === 'number' ? core.items : undefined
}

/** The schema of the value at `path`. In a union, the first option that has the path is taken. */
export function schemaAt(schema: Schema, path: Path): Schema | undefined {
  let candidates = [schema]
  for (const key of path) {
    const found = new Set<Core>()
    const cores = candidates.flatMap((candidate) => coresOf(candidate, found))
    candidates = cores.flatMap((core) => childOf(core, key) ?? [])
  }
  return candidates[0]
}

/** Whether the value at `path` may be a decimal, so that a number there must keep every digit. */
export function wantsDecimal(schema: Schema, path: Path): boolean {
  const expected = schemaAt(schema, path)
  return expected !== undefined && coresOf(expected).some(({ kind }) => kind === 'decimal')
}

/** The schemas that `schema` holds directly. */
export function partsOf(schema: Schema): readonly Schema[] {
  switch (schema.kind) {
    case 'struct':
      return [...Object.values(schema.fields), ...(schema.rest ? [schema.rest.values] : [])]
    case 'dict':
      return [schema.values]
    case 'list':
      return [schema.items]
    case 'union':
      return schema.options
    case 'lazy':
      return [schema.resolve()]
    case 'transform':
      return schema.next ? [schema.inner, schema.next] : [schema.inner]
    default:
      return 'inner' in schema ? [schema.inner] : []
  }
}

const MAX_LAZY_SCHEMAS = 5000

/** All the schemas in `schema`, itself first. Undefined where `lazy` makes new ones without end. */
export function allPartsOf(schema: Schema): Schema[] | undefined {
  const reached = new Set([schema])
  let lazies = 0
  for (const next of reached) {
    if (next.kind === 'lazy' && ++lazies > MAX_LAZY_SCHEMAS) return undefined
    for (const part of partsOf(next)) reached.add(part)
  }
  return [...reached]
}

export const isCallback = ({ kind }: Schema) => kind === 'refine' || kind === 'transform' || kind === 'custom'

const withCallbacks = new WeakMap<Schema, boolean>()

/** Whether checking a value may call a user's function, so that it must not be checked twice. */
export function hasCallbacks(schema: Schema): boolean {
  const found = withCallbacks.get(schema) ?? allPartsOf(schema)?.some(isCallback) ?? true
  withCallbacks.set(schema, found)
  return found
}
