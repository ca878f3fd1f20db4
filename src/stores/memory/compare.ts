import type { Ordering } from '../../query/tree.ts'
import { decimalSortKey, paddedInstant, type ValueType } from '../../query/values.ts'

/** Moves surrogates above all other code units, since the code points that they spell are. */
const rank = (unit: number) => (unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit)

function byCodePoint(left: string, right: string): number {
  let at = 0
  while (at < left.length && left.charCodeAt(at) === right.charCodeAt(at)) at++
  if (at === left.length || at === right.length) return left.length - right.length
  return rank(left.charCodeAt(at)) - rank(right.charCodeAt(at))
}

export type SortKey = string | number | null

export function sortKey({ storage }: ValueType, value: unknown): SortKey {
  if (value === null || value === undefined) return null
  if (typeof value !== 'string' || storage === 'integer') return Number(value)
  if (storage === 'decimal' || storage === 'bigint') return decimalSortKey(value)
  return storage === 'datetime' ? paddedInstant(value) : value
}

export function compareKeys(left: SortKey, right: SortKey): number {
  return typeof left === 'string' ? byCodePoint(left, String(right)) : Number(left) - Number(right)
}

/** Compares two rows by their keys, of which each has one for each ordering. */
export function compareRows(order: readonly Ordering[], left: SortKey[], right: SortKey[]): number {
  for (let level = 0; level < order.length; level++) {
    const [one = null, other = null] = [left[level], right[level]]
    if (one === other) continue
    if (one === null || other === null) return one === null ? 1 : -1
    return order[level]?.descending ? compareKeys(other, one) : compareKeys(one, other)
  }
  return 0
}
