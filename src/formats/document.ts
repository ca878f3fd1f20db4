import type { Budget } from './budget.ts'

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[]

/** How much a reader takes before it refuses. */
export interface Limits {
  /** The size of a file. 64 MiB by default. */
  readonly maxBytes?: number | undefined
  /** How many maps and lists may lie inside one another. 100 by default. */
  readonly maxDepth?: number | undefined
  /** How many values a YAML text may hold once its aliases are expanded. 5 million by default. */
  readonly maxNodes?: number | undefined
}

export const DEFAULT_LIMITS = { maxBytes: 64 * 1024 * 1024, maxDepth: 100, maxNodes: 5_000_000 } as const

export interface ReadOptions extends Limits {
  /** Called for a number that a double might round. If it returns true, the number is kept as text. */
  readonly exact?: ((path: Path) => boolean) | undefined
  /** Charged for the keys and values of a text before they are built. */
  readonly budget?: Budget | undefined
  /** Reads a YAML value with an application's tag as a `Tagged`. By default, such a tag is a fault. */
  readonly allowTags?: boolean | undefined
  /** Replaces the hint of that fault, where the user has a way to allow tags. */
  readonly tagHint?: string | undefined
  /** Skips an XML DOCTYPE that declares nothing. By default, every DOCTYPE is a fault. */
  readonly skipDoctype?: boolean | undefined
}

/** Where a value is written, as offsets into the text. */
export interface Place {
  readonly start: number
  /** Where its key is written, if it has one. */
  readonly key?: number | undefined
  /** By key, or by index as text. */
  readonly children?: Map<string, Place> | undefined
}

/** One document of a file. */
export interface Document {
  readonly data: unknown
  /** The file has only comments and white space. Its data is null. */
  readonly isEmpty?: boolean
  /** Computes where each value is written. It is called only for a document that has a fault. */
  places(): Place
}

/** A value together with where it is written. */
export interface Placed {
  readonly data: unknown
  readonly place: Place
}

/** Sets an own key, also when it is `__proto__`. */
export function setKey(map: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') map[key] = value
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Whether a value is a plain map, rather than a list, a scalar or an instance of a class. */
export function isMap(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}
