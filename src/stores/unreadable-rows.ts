import type { Row } from '../query/query.ts'

const unreadable = new WeakSet<Row>()

/** Marks an inserted row that cannot be read back, because a trigger moved it or row security hides it. */
export function markUnreadable(row: Row): Row {
  unreadable.add(row)
  return row
}

/** Whether a row that `insert` gave holds only what was sent, and cannot be found by its key. */
export const isUnreadable = (row: Row): boolean => unreadable.has(row)
