import { type Core, childOf, coresOf, hasCallbacks } from '../../schema/inspect.ts'
import type { Schema } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { copyData, isMap } from '../../schema/values.ts'
import { ANYTHING } from '../php-types.ts'

function refuseChange(): never {
  throw new TypeError('A processed configuration is read-only. Change a copy of it.')
}

/** Freezing does not stop `set` or `add`. A subclass would, but then no longer equal a plain `Map` or `Set`. */
function lock<T extends object>(collection: T, adder: 'set' | 'add'): T {
  for (const name of [adder, 'delete', 'clear'])
    Object.defineProperty(collection, name, { value: refuseChange })
  return Object.freeze(collection)
}

/** Its keys are text, and a number finds the key that spells it, as in PHP. */
function readOnlyMap(entries: [string, unknown][]): ReadonlyMap<string, unknown> {
  const map = new Map(entries)
  for (const name of ['get', 'has'] as const) {
    const find = map[name].bind(map)
    Object.defineProperty(map, name, {
      value: (key: string) => find(typeof key === 'number' ? `${key}` : key),
    })
  }
  return lock(map, 'set')
}

/** The option of a union that gave `value`. */
function coreOf(schema: Schema, value: unknown): Core | undefined {
  const cores = coresOf(schema).filter((core) =>
    Array.isArray(value)
      ? core.kind === 'list' || (core.kind === 'dict' && core.lists === 'keep')
      : core.kind === 'struct' || core.kind === 'dict',
  )
  if (cores.length < 2) return cores[0]
  return cores.find((core) => hasCallbacks(core) || validate(core, value).ok)
}

/** Turns a checked value into `Map`s, `Set`s and frozen lists. What the schema does not describe stays plain. */
export function readOnly(schema: Schema, value: unknown): unknown {
  if (!Array.isArray(value) && !isMap(value)) return value
  const core = coreOf(schema, value)
  if (!core || (core.kind === 'dict' && core.values === ANYTHING)) return copyData(value, Object.freeze)
  const child = (key: string | number, item: unknown) => readOnly(childOf(core, key) ?? ANYTHING, item)
  if (isMap(value)) return readOnlyMap(Object.entries(value).map(([key, item]) => [key, child(key, item)]))
  const items = value.map((item, index) => child(index, item))
  return core.kind === 'list' && core.unique ? lock(new Set(items), 'add') : Object.freeze(items)
}
