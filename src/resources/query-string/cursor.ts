import { setKey } from '../../formats/document.ts'
import type { Field, Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import { type OrderTerm, orderOf } from '../../query/lower.ts'
import type { Query, Row } from '../../query/query.ts'
import { canonical } from '../../query/values.ts'
import type { Visibility } from '../access/visibility.ts'

/** Keeps the URL of the next page well within what proxies take. */
const MAX_CURSOR_LENGTH = 1500

/** The list that a cursor belongs to. */
export interface CursorList {
  readonly resource: Resource
  readonly query: Query
  readonly visibility: Visibility
}

/** A number for an order, so that a cursor is not taken for one of another list. */
function signatureOf(resource: Resource, order: readonly OrderTerm[]): number {
  const text = resource.name + order.map(({ field, descending }) => (descending ? '-' : '+') + field.name)
  let signature = 0
  for (let index = 0; index < text.length; index++)
    signature = (signature * 31 + text.charCodeAt(index)) % 99_991
  return signature
}

function fitsInCursor(field: Field, value: unknown, visibility: Visibility): boolean {
  if (value === null) return true
  const isRounded = field.storage === 'integer' && typeof value === 'number' && !Number.isSafeInteger(value)
  return (
    visibility.shows(field) && !isRounded && typeof value !== 'object' && canonical(field, value) === value
  )
}

const fits = (order: readonly OrderTerm[], values: readonly unknown[], visibility: Visibility) =>
  values.length === order.length &&
  order.every(({ field }, index) => fitsInCursor(field, values[index], visibility))

const encode = (parts: unknown[]) => Buffer.from(JSON.stringify(parts)).toString('base64url')

/**
 * The cursor after a row, which is the row's values in the order of the list. Where those cannot be used (rows
 * with no key, or values that are hidden, very long or of the wrong type), it is the number of rows so far.
 */
export function cursorAfter({ resource, query, visibility }: CursorList, row: Row, position: number): string {
  const order = orderOf(resource, query.sort)
  const head = [signatureOf(resource, order), position]
  const values = order.map(({ field }) => row[field.name])
  const cursor =
    resource.key.length > 0 && fits(order, values, visibility) ? encode([...head, ...values]) : undefined
  return cursor !== undefined && cursor.length <= MAX_CURSOR_LENGTH ? cursor : encode(head)
}

function decode(cursor: string): unknown[] {
  try {
    const parts = JSON.parse(Buffer.from(cursor, 'base64url').toString())
    return Array.isArray(parts) && /^[\w-]+$/.test(cursor) ? parts : []
  } catch {
    return []
  }
}

/** Where a cursor points: after how many rows, and after which one if it says so. */
export function readCursor(
  { resource, query, visibility }: CursorList,
  cursor: string,
): { position: number; row?: Row } {
  const order = orderOf(resource, query.sort)
  const [signature, position, ...values] = decode(cursor)
  const isValid =
    signature === signatureOf(resource, order) &&
    typeof position === 'number' &&
    /^\d{1,15}$/.test(String(position)) &&
    (values.length === 0 || fits(order, values, visibility))
  if (!isValid) {
    const hint = 'Pass on the next of the page before, unchanged and with the same sort.'
    throw badParameter('after', 'This is no cursor of this list.', hint)
  }
  if (values.length === 0) return { position }
  const row: Row = {}
  for (const [index, { field }] of order.entries()) setKey(row, field.name, values[index])
  return { position, row }
}
