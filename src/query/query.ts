import type { Operator } from '../model/field-types.ts'

/** A row by field name. It has every field, in the order of the file, and null where one is empty. */
export type Row = Record<string, unknown>

/** Which rows to read, as plain data that every store understands. */
export interface Query {
  /** All must hold. */
  where: Condition[]
  /** Nulls come last either way. The key, ascending, breaks ties; with no key, every sortable field does. */
  sort: Sort[]
  limit?: number
  offset?: number
  /** Only rows that sort after this one, of which the sort fields and the key are enough. */
  after?: Row
}

/** One level of the order of a list. */
export interface Sort {
  field: string
  direction: 'asc' | 'desc'
}

/**
 * A test of a row, which is true or false and never unknown: a comparison with an empty field is false, so
 * `ne`, `nin` and `not` keep nulls. An empty `and` is true, and an empty `or` is false.
 */
export type Condition =
  | Comparison
  | { and: Condition[] }
  | { or: Condition[] }
  | { not: Condition }
  /** At least one related row fits `where`. */
  | { relation: string; where: Condition[] }

/**
 * `value` is written as in a row. It is a list for `in` and `nin`, a boolean for `null`, and one item for `has`.
 * `eq` and `ne` with null ask whether the field is empty.
 */
export interface Comparison {
  field: string
  op: Operator
  value: unknown
}
