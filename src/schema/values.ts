export type AnyMap = Record<string, unknown>

/** True for plain objects and instances of ordinary classes; false for lists, dates, `Map`s and the like. */
export function isMap(value: unknown): value is AnyMap {
  if (typeof value !== 'object' || value === null) return false
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
}

export function getOwn<T>(map: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(map, key) ? map[key] : undefined
}

/** Assigning to `__proto__` would replace the prototype. */
export function setOwn(map: AnyMap, key: string, value: unknown): void {
  if (key !== '__proto__') map[key] = value
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Copies lists and plain objects at every depth, passing each copy through `finish`. */
export function copyData(value: unknown, finish: (copy: object) => unknown = (copy) => copy): unknown {
  if (Array.isArray(value)) return finish(value.map((item) => copyData(item, finish)))
  if (!isMap(value)) return value
  const prototype = Object.getPrototypeOf(value)
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) return value
  return finish(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyData(item, finish)])))
}

export function countCodePoints(text: string): number {
  let count = 0
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1
  return count
}

export function isIntKey(key: string): boolean {
  if (!/^(?:0|-?[1-9]\d{0,18})$/.test(key)) return false
  return key.length < 19 || BigInt.asIntN(64, BigInt(key)) === BigInt(key)
}

/** Drops later repeats, comparing by content and type. Gives `items` itself where there are none. */
export function withoutRepeats(items: readonly unknown[]): readonly unknown[] {
  if (items.length < 2) return items
  const identities = new Map<unknown, number>()
  const identify = (value: unknown): number => {
    if (!identities.has(value)) identities.set(value, identities.size)
    return identities.get(value) ?? 0
  }
  // Parts that a schema keeps unchecked may be cyclic: far enough down, identity stands for content.
  const open = new Set<unknown>()
  const fingerprint = (value: unknown): string => {
    const isList = Array.isArray(value)
    if (!(isList || isMap(value)) || open.has(value) || open.size > 1000) return String(identify(value))
    open.add(value)
    const parts = isList
      ? value.map(fingerprint)
      : Object.entries(value)
          .map(([key, item]) => `${identify(key)}:${fingerprint(item)}`)
          .sort()
    open.delete(value)
    return isList ? `[${parts}]` : `{${parts}}`
  }
  const simple = items.every((item) => typeof item !== 'object')
  const seen = new Set<unknown>()
  const kept = items.filter((item) => seen.size < seen.add(simple ? item : fingerprint(item)).size)
  return kept.length === items.length ? items : kept
}
