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
