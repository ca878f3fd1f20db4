import { hash } from 'node:crypto'
import type { Awaitable } from '../../controller/awaitable.ts'
import { HttpError } from '../../controller/http-error.ts'
import { writeJson } from '../../formats/json/write.ts'
import { isResponse } from '../../pipeline/answer-event.ts'
import { isDuplicate } from '../../pipeline/errors.ts'
import { JsonText } from '../../pipeline/json-text.ts'
import type { Outcome, RequestEvent } from '../../pipeline/request-event.ts'
import type { Row } from '../../query/query.ts'
import type { ResourceEvent } from '../../resources/event.ts'
import type { Transaction } from '../../stores/store.ts'
import { IDEMPOTENCY_TABLE as TABLE } from './table.ts'

/** The header that marks an answer which was given before. */
const REPLAYED = 'idempotent-replayed'

const DAY = 24 * 60 * 60 * 1000
export const MAX_KEY_LENGTH = 255

/** This is a stored format. JSON is kept as text, which no database reorders. */
interface StoredAnswer {
  readonly outcome: Outcome
  readonly json?: string
  readonly response?: { status: number; headers: [string, string][]; base64: string }
}

const digest = (parts: unknown[]) => hash('sha256', writeJson(parts), 'hex')

function checkUsable(event: RequestEvent, key: string): void {
  if (key === '' || key.length > MAX_KEY_LENGTH) {
    const message = `An Idempotency-Key has 1 to ${MAX_KEY_LENGTH} characters. Use a new uuid for each request.`
    throw new HttpError(400, message, { code: 'invalid_header' })
  }
  if (event.exchange.service.store.has(TABLE)) return
  throw new HttpError(
    400,
    `This API cannot honour an Idempotency-Key: its database has no table ${TABLE.table}, and with migrate: false Kairos makes none. Send the request without the header.`,
    { code: 'idempotency_unavailable' },
  )
}

/** Takes the key, or gives the row of the request that has it. A racing insert waits for the other's commit. */
async function claim(transaction: Transaction, row: Row): Promise<Row | undefined> {
  try {
    await transaction.savepoint(() => transaction.bulkInsert(TABLE, [row]))
    return undefined
  } catch (error) {
    if (!isDuplicate(error)) throw error
  }
  const query = { where: [{ field: 'id', op: 'eq' as const, value: row.id }], sort: [] }
  const [first] = await transaction.select(TABLE, query)
  if (first && Date.parse(first.expiresAt as string) > Date.now()) return first
  await transaction.delete(TABLE, [...query.where, { field: 'expiresAt', op: 'lte', value: new Date() }])
  return claim(transaction, row)
}

async function toStored(event: RequestEvent): Promise<StoredAnswer> {
  const { outcome } = event
  const response = event.getResponse()
  if (!isResponse(response))
    return { outcome, json: response === undefined ? undefined : writeJson(response) }
  const base64 = Buffer.from(await response.clone().arrayBuffer()).toString('base64')
  return { outcome, response: { status: response.status, headers: [...response.headers], base64 } }
}

function replay(event: RequestEvent, { outcome, json, response }: StoredAnswer): void {
  event.outcome = { ...outcome, headers: { ...outcome.headers, [REPLAYED]: 'true' } }
  if (event.batchItem) event.batchItem.parent.outcome.headers[REPLAYED] = 'true'
  if (json !== undefined) event.setResponse(new JsonText(json))
  else if (response)
    event.setResponse(new Response(response.base64 ? Buffer.from(response.base64, 'base64') : null, response))
}

const bodyHashes = new WeakMap<RequestEvent, string>()

/** What tells a request from another with the same key. An item of a batch is told by the whole batch. */
function identityOf({ batchItem, route, input }: ResourceEvent): unknown {
  if (!batchItem) return [route.operation.name, route.path, route.search, input]
  const { parent } = batchItem
  if (!bodyHashes.has(parent)) bodyHashes.set(parent, hash('sha256', writeJson(parent.input)))
  return bodyHashes.get(parent)
}

/** Runs a write and stores its answer, or gives the stored answer of the first request with this key. */
export async function writeOrReplay(
  event: ResourceEvent,
  key: string,
  write: () => Awaitable<unknown>,
): Promise<void> {
  checkUsable(event, key)
  const { exchange, batchItem, user } = event
  const transaction = exchange.transaction as Transaction
  // Each caller has keys of their own, and gets no replay of what they may no longer read.
  const id = digest([user?.id ?? null, key, batchItem?.index ?? 0])
  const fingerprint = digest([identityOf(event), event.access.readGrant(event.model)])
  const expiresAt = new Date(Date.now() + DAY).toISOString()

  const first = await claim(transaction, { id, fingerprint, answer: null, expiresAt })
  if (!first) {
    await write()
    await transaction.update(TABLE, { id }, { answer: JSON.stringify(await toStored(event)) })
  } else if (first.fingerprint === fingerprint) {
    replay(event, JSON.parse(first.answer as string))
  } else {
    const message = 'This Idempotency-Key was used for another request. Use a new key for each.'
    throw new HttpError(422, message, { code: 'idempotency_key_reused' })
  }
}
