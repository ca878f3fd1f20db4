import { draftResource, finishResource } from '../../model/draft.ts'
import { draftField } from '../../model/field.ts'
import type { Resource } from '../../model/model.ts'
import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import { datetime, json, string } from '../../schema/leaf-builders.ts'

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
