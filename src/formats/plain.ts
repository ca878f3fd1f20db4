import { isMap, setKey } from './document.ts'

const isWritable = (value: unknown) => !['undefined', 'function', 'symbol'].includes(typeof value)

/** A copy in which dates, instances, `undefined` and infinite numbers are what they would be in JSON. */
export function plainData(value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null
  if (typeof value !== 'object' || value === null) return isWritable(value) ? value : null
  if (Array.isArray(value)) return Array.from(value, plainData)
  if (!isMap(value) && 'toJSON' in value && typeof value.toJSON === 'function')
    return plainData(value.toJSON())
  const map: Record<string, unknown> = {}
  for (const [key, item] of Object.entries(value)) if (isWritable(item)) setKey(map, key, plainData(item))
  return map
}
