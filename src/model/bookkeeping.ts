import { datetime, json, string } from '../schema/leaf-builders.ts'
import { draftResource, finishResource } from './draft.ts'
import { draftField } from './field.ts'
import type { Resource } from './model.ts'
import { BOOKKEEPING_PREFIX } from './names.ts'

function idempotencyTable(): Resource {
  const id = draftField('id', string({ max: 64 }))
  const expiresAt = draftField('expiresAt', datetime())
  const fields = [id, draftField('fingerprint', string({ max: 64 })), draftField('answer', json()), expiresAt]
  const table = draftResource(`${BOOKKEEPING_PREFIX}idempotency`, 'bookkeeping', fields)
  finishResource(Object.assign(table, { key: [id], index: [[expiresAt]] }))
  return table
}

/** The answers that were given to requests with an `Idempotency-Key`. */
export const IDEMPOTENCY_TABLE = idempotencyTable()
