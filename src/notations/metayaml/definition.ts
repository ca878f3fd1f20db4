import { type AnyMap, getOwn, isMap } from '../../schema/values.ts'

/** For each type, the attribute that holds its nodes, if it has any. */
export const CHILD_ATTRIBUTES = new Map([
  ['array', 'children'],
  ['prototype', 'prototype'],
  ['choice', 'choices'],
])

/** The entries of a map or a list. Anything else has none. */
export function entriesOf(collection: unknown): [string, unknown][] {
  return isMap(collection) || Array.isArray(collection) ? Object.entries(collection) : []
}

/** The value at a key of a map. Null counts as absent. */
export function valueAt(map: unknown, key: string): unknown {
  return isMap(map) ? (getOwn(map, key) ?? undefined) : undefined
}

/** A MetaYaml schema as it was written, and the way to read the attributes of its nodes. */
export class Definition {
  readonly written: unknown
  readonly prefix: string
  readonly root: AnyMap
  readonly partials: ReadonlyMap<string, AnyMap>

  constructor(written: unknown) {
    const prefix = valueAt(written, 'prefix')
    this.written = written
    this.prefix = prefix === undefined || typeof prefix === 'object' ? '_' : String(prefix)
    this.root = valueAt(written, 'root') as AnyMap
    this.partials = new Map(entriesOf(valueAt(written, 'partials')) as [string, AnyMap][])
  }

  get(node: unknown, attribute: string): unknown {
    return valueAt(node, this.prefix + attribute)
  }

  text(node: unknown, attribute: string): string | undefined {
    const value = this.get(node, attribute)
    return value === undefined || typeof value === 'object' ? undefined : String(value)
  }

  /** XML gives every flag as text. */
  flag(node: unknown, attribute: string): boolean {
    return this.text(node, attribute) === 'true'
  }

  /** The manual of the PHP library also spells it `_is_required`. */
  isRequired(node: unknown): boolean {
    return this.flag(node, 'required') || this.flag(node, 'is_required')
  }

  /** The manual of the PHP library also spells the limits without the prefix. */
  limit(node: unknown, attribute: 'min_items' | 'max_items'): { key: string; value: number } | undefined {
    const key = [this.prefix + attribute, attribute].find((name) => valueAt(node, name) !== undefined)
    return key === undefined ? undefined : { key, value: Number(valueAt(node, key)) }
  }

  nodes(node: unknown, attribute: string): [string, AnyMap][] {
    return entriesOf(this.get(node, attribute)) as [string, AnyMap][]
  }

  /** The block that a node of the type `partial` names. */
  blockOf(node: unknown): AnyMap | undefined {
    const name = this.text(node, 'type') === 'partial' ? this.text(node, 'partial') : undefined
    return name === undefined ? undefined : this.partials.get(name)
  }
}

/** Tells a MetaYaml schema from a shorthand, by the type of its root. */
export function isMetaYaml(written: unknown): boolean {
  const { root, prefix } = new Definition(written)
  return [`${prefix}type`, '_type'].some((key) => valueAt(root, key) !== undefined)
}
