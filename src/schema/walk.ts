import { type Fault, type Issue, MAX_ISSUES } from './issues.ts'
import type { SchemaNode } from './tree.ts'

/** Stands for a value that did not pass. */
export const FAILED: unique symbol = Symbol('failed')

export const MAX_DEPTH = 100

/** Aborts the whole validation, since cyclic data has endless paths that are all too deep. */
export class TooDeep extends Error {}

export interface Outcome {
  readonly value: unknown
  readonly issues: readonly Issue[]
}

/** The cached outcomes for one path in the data, and for the paths below it. */
interface Place {
  readonly below: Map<string | number, Place>
  readonly outcomes: Map<SchemaNode, Outcome & { readonly input: unknown }>
}

const newPlace = (): Place => ({ below: new Map(), outcomes: new Map() })

/** The state of one validation. */
export abstract class Walk {
  readonly path: (string | number)[] = []
  readonly maxDepth: number
  issues: Issue[] = []
  /** Set while the options of a union are tried, which may each visit the same data. */
  #cache: { readonly depth: number; root?: Place } | undefined

  constructor(maxDepth: number) {
    this.maxDepth = maxDepth
  }

  /** Gives the checked value, or reports at least one issue and gives `FAILED`. */
  abstract check(schema: SchemaNode, value: unknown): unknown

  get full(): boolean {
    return this.issues.length >= MAX_ISSUES
  }

  checkAt(key: string | number, schema: SchemaNode, value: unknown): unknown {
    this.path.push(key)
    const result = this.check(schema, value)
    this.path.pop()
    return result
  }

  report(fault: Fault, key?: string | number): typeof FAILED {
    if (!this.full) this.issues.push(fault.at(key === undefined ? this.path.slice() : [...this.path, key]))
    return FAILED
  }

  /** To be called before looking into a list or a map. */
  descend(): void {
    if (this.path.length >= this.maxDepth) throw new TooDeep()
  }

  /** Runs a check and returns its issues without reporting them. */
  attempt(check: () => unknown): Outcome {
    const outer = this.issues
    const issues: Issue[] = []
    this.issues = issues
    const value = check()
    this.issues = outer
    return { value, issues }
  }

  adopt({ value, issues }: Outcome): unknown {
    this.issues.push(...issues.slice(0, MAX_ISSUES - this.issues.length))
    return value
  }

  /** Runs `tryOptions` with the cache of `once` turned on. */
  withCache(tryOptions: () => unknown): unknown {
    if (this.#cache) return tryOptions()
    this.#cache = { depth: this.path.length }
    const value = tryOptions()
    this.#cache = undefined
    return value
  }

  /**
   * Runs `check` once for this schema at this place, however many options of a union lead here.
   * So nested unions take no exponential time, and a user's callback is not called again.
   */
  once(schema: SchemaNode, input: unknown, check: () => unknown): unknown {
    if (!this.#cache) return check()
    this.#cache.root ??= newPlace()
    let place = this.#cache.root
    for (const key of this.path.slice(this.#cache.depth)) {
      const next = place.below.get(key) ?? newPlace()
      place.below.set(key, next)
      place = next
    }
    let outcome = place.outcomes.get(schema)
    if (!outcome || !Object.is(outcome.input, input)) {
      outcome = { ...this.attempt(check), input }
      place.outcomes.set(schema, outcome)
    }
    return this.adopt(outcome)
  }
}
