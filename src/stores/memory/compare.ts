import type { Field } from '../../model/model.ts'
import type { OrderTerm, Test } from '../meaning.ts'
import type { Row } from '../query.ts'
import { decimalSortKey, foldCase, paddedInstant } from '../values.ts'

/** Moves surrogates above all other code units, since the code points that they spell are. */
const rank = (unit: number) => (unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit)

function byCodePoint(left: string, right: string): number {
  let at = 0
  while (at < left.length && left.charCodeAt(at) === right.charCodeAt(at)) at++
  if (at === left.length || at === right.length) return left.length - right.length
  return rank(left.charCodeAt(at)) - rank(right.charCodeAt(at))
}

type SortKey = string | number | null

function sortKey({ storage }: Field, value: unknown): SortKey {
  if (value === null || value === undefined) return null
  if (typeof value !== 'string' || storage === 'integer') return Number(value)
  if (storage === 'decimal' || storage === 'bigint') return decimalSortKey(value)
  return storage === 'datetime' ? paddedInstant(value) : value
}

function compare(left: SortKey, right: SortKey): number {
  return typeof left === 'string' ? byCodePoint(left, String(right)) : Number(left) - Number(right)
}

/** Where a row stands in an order. */
export const positionOf = (order: readonly OrderTerm[], row: Row) =>
  order.map(({ field }) => sortKey(field, row[field.name]))

export function comparePositions(order: readonly OrderTerm[], left: SortKey[], right: SortKey[]): number {
  for (let level = 0; level < order.length; level++) {
    const [one = null, other = null] = [left[level], right[level]]
    if (one === other) continue
    if (one === null || other === null) return one === null ? 1 : -1
    return order[level]?.descending ? compare(other, one) : compare(one, other)
  }
  return 0
}

const ORDERS = {
  lt: (sign: number) => sign < 0,
  lte: (sign: number) => sign <= 0,
  gt: (sign: number) => sign > 0,
  gte: (sign: number) => sign >= 0,
}
const SEARCHES = { contains: 'includes', starts: 'startsWith', ends: 'endsWith' } as const

/** Whether a value passes the test, before any negation. */
export function checkFor(field: Field, test: Test): (value: unknown) => boolean {
  switch (test.op) {
    case 'null':
      return (value) => value === null
    case 'in': {
      const values = new Set(test.values)
      return (value) => values.has(value)
    }
    case 'has':
      return (value) => Array.isArray(value) && value.includes(test.value)
    case 'contains':
    case 'starts':
    case 'ends':
      return (value) => typeof value === 'string' && foldCase(value)[SEARCHES[test.op]](test.folded)
    default: {
      const [bound, fits] = [sortKey(field, test.value), ORDERS[test.op]]
      return (value) => value !== null && fits(compare(sortKey(field, value), bound))
    }
  }
}
