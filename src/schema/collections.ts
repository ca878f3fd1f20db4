import { withoutDuplicates } from './duplicates.ts'
import { Fault, quote } from './issues.ts'
import { didYouMean } from './nearest.ts'
import type { Bounds, DictNode, ListNode, SchemaNode, StructNode } from './tree.ts'
import { type AnyMap, getOwn, isIntKey, isMap, setOwn } from './values.ts'
import { FAILED, type Walk } from './walk.ts'
import { outOfBounds, wrongType } from './wording.ts'

// Each check returns its input if nothing in it changes, and a copy otherwise.

const NOT_INT_KEY = new Fault('invalid_key', 'Expected a key that is an integer, with no leading zero.')

function checkCount(walk: Walk, bounds: Bounds, count: number, unit: 'item' | 'entry'): boolean {
  const fault = outOfBounds(bounds, count, unit)
  if (fault) walk.report(fault)
  return !fault
}

function checkItems(walk: Walk, schema: SchemaNode, items: readonly unknown[]) {
  let copy: unknown[] | undefined
  let passed = true
  for (let index = 0; index < items.length; index++) {
    const item = items[index]
    const result = walk.checkAt(index, schema, item)
    if (result === FAILED) {
      passed = false
      if (walk.full) break
    } else if (passed && (copy || result !== item)) {
      copy ??= items.slice(0, index)
      if (result !== undefined || item === undefined) copy.push(result)
    }
  }
  return passed ? (copy ?? items) : FAILED
}

export function checkList(walk: Walk, schema: ListNode, value: unknown): unknown {
  const items = schema.emptyMap && isMap(value) && Object.keys(value).length === 0 ? [] : value
  if (!Array.isArray(items)) return walk.report(wrongType(schema, value))
  walk.descend()
  const counted = checkCount(walk, schema, items.length, 'item')
  const result = checkItems(walk, schema.items, items)
  if (!counted || result === FAILED) return FAILED
  return schema.unique ? withoutDuplicates(result) : result
}

/** Collects the checked entries of one map, or of a list that is read as a map. */
class Entries {
  readonly #keys: string[] = []
  readonly #values: unknown[] = []
  readonly #walk: Walk
  readonly #isList: boolean
  readonly input: AnyMap
  passed = true
  changed: boolean

  constructor(walk: Walk, value: AnyMap | unknown[]) {
    walk.descend()
    this.#walk = walk
    this.#isList = Array.isArray(value)
    this.changed = this.#isList
    this.input = Array.isArray(value) ? Object.fromEntries(value.entries()) : value
  }

  #step(key: string): string | number {
    return this.#isList && isIntKey(key) ? Number(key) : key
  }

  keep(key: string, value: unknown): void {
    if (value === undefined) return
    this.#keys.push(key)
    this.#values.push(value)
  }

  refuse(key: string, fault: Fault): void {
    this.#walk.report(fault, this.#step(key))
    this.passed = false
  }

  check(key: string, schema: SchemaNode, value: unknown): void {
    const result = this.#walk.checkAt(this.#step(key), schema, value)
    if (result === FAILED) this.passed = false
    if (!this.passed) return
    if (result !== value) this.changed = true
    this.keep(key, result)
  }

  count(bounds: Bounds, count: number): void {
    if (!checkCount(this.#walk, bounds, count, 'entry')) this.passed = false
  }

  checkAll(keys: readonly string[], schema: DictNode): void {
    this.count(schema, keys.length)
    for (const key of keys) {
      if (this.stopped) return
      if (schema.keys === 'int' && !isIntKey(key)) this.refuse(key, NOT_INT_KEY)
      else this.check(key, schema.values, this.input[key])
    }
  }

  get stopped(): boolean {
    return !this.passed && this.#walk.full
  }

  result(): unknown {
    if (!this.passed) return FAILED
    if (!this.changed) return this.input
    const copy: AnyMap = {}
    for (const [index, key] of this.#keys.entries()) setOwn(copy, key, this.#values[index])
    return copy
  }
}

function readsAsMap({ lists }: StructNode | DictNode, value: unknown): value is AnyMap | unknown[] {
  if (!Array.isArray(value)) return isMap(value)
  return lists === 'asMap' || (lists === 'empty' && value.length === 0)
}

export function checkDict(walk: Walk, schema: DictNode, value: unknown): unknown {
  if (schema.lists === 'keep' && Array.isArray(value)) {
    return checkList(walk, { kind: 'list', items: schema.values, min: schema.min, max: schema.max }, value)
  }
  if (!readsAsMap(schema, value)) return walk.report(wrongType(schema, value))
  const entries = new Entries(walk, value)
  entries.checkAll(Object.keys(entries.input), schema)
  return entries.result()
}

export function checkStruct(walk: Walk, schema: StructNode, value: unknown): unknown {
  if (!readsAsMap(schema, value)) return walk.report(wrongType(schema, value))
  const { fields } = schema
  const entries = new Entries(walk, value)
  const { input } = entries
  const keys = Object.keys(input)
  entries.count(schema, keys.length)
  for (const name of Object.keys(fields)) {
    if (entries.stopped) return FAILED
    entries.check(name, fields[name] as SchemaNode, getOwn(input, name))
  }
  const others = keys.filter((key) => !Object.hasOwn(fields, key))
  if (schema.rest) entries.checkAll(others, schema.rest)
  else if (others.length > 0) checkUnknownKeys(entries, schema, others)
  return entries.result()
}

function checkUnknownKeys(entries: Entries, schema: StructNode, keys: string[]): void {
  const { input } = entries
  if (schema.unknownKeys === 'strip') {
    entries.changed = true
  } else if (schema.unknownKeys === 'keep') {
    for (const key of keys) entries.keep(key, input[key])
  } else {
    for (const key of keys) {
      if (entries.stopped) return
      entries.refuse(key, unknownKey(key, Object.keys(schema.fields), input))
    }
  }
}

/** If two names are equally close to `key`, the hint suggests the one that the input lacks. */
export function unknownKey(key: string, names: readonly string[], input: AnyMap): Fault {
  const hint = didYouMean(key, names, (name) => !Object.hasOwn(input, name))
  return new Fault('unknown_key', `Unknown key ${quote(key)}.`, hint)
}
