import { isMap } from './values.ts'

/** Drops later duplicates, comparing by content and type. Returns `items` itself if there are none. */
export function withoutDuplicates(items: readonly unknown[]): readonly unknown[] {
  if (items.length < 2) return items
  const identities = new Map<unknown, number>()
  const identify = (value: unknown): number => {
    if (!identities.has(value)) identities.set(value, identities.size)
    return identities.get(value) ?? 0
  }
  // Unchecked parts may be cyclic, so a value that is very deep or contains itself is compared by identity.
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
