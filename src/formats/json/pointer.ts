import type { Path } from '../document.ts'

/** A path as a JSON Pointer (RFC 6901). */
export function toPointer(path: Path): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')
}

/** The keys of a JSON Pointer, or undefined where the text is none. */
export function fromPointer(pointer: string): string[] | undefined {
  if (/^[^/]|~(?![01])/.test(pointer)) return undefined
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
}

export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key)

/** The value that `keys` lead to, or undefined. */
export function valueAt(data: unknown, keys: readonly string[]): unknown {
  let value = data
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    if (Array.isArray(value) && !isIndex(key)) return undefined
    value = (value as Record<string, unknown>)[key]
  }
  return value
}
