import { hash } from 'node:crypto'
import type { Awaitable } from '../../controller/awaitable.ts'
import { HttpError } from '../../controller/http-error.ts'
import { writeJson } from '../../formats/json/write.ts'
import { IDEMPOTENCY_TABLE as TABLE } from '../../model/bookkeeping.ts'
import type { Row } from '../../stores/query.ts'
import type { Transaction } from '../../stores/store.ts'
import { readGrant } from '../access/grants.ts'
import { isDuplicate } from '../refusals.ts'
import { isResponse } from './answer-event.ts'
import { JsonText } from './json-text.ts'
import type { Outcome, RequestEvent } from './request-event.ts'

/** The header that marks an answer which was given before. */
export const REPLAYED = 'idempotent-replayed'

const DAY = 24 * 60 * 60 * 1000
const MAX_KEY_LENGTH = 255

/** This is a stored format. JSON is kept as text, which no database reorders. */
interface Remembered {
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
    await transaction.savepoint(() => transaction.load(TABLE, [row]))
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

async function remembered(event: RequestEvent): Promise<Remembered> {
  const { outcome } = event
  const response = event.getResponse()
  if (!isResponse(response))
    return { outcome, json: response === undefined ? undefined : writeJson(response) }
  const base64 = Buffer.from(await response.clone().arrayBuffer()).toString('base64')
  return { outcome, response: { status: response.status, headers: [...response.headers], base64 } }
}

function replay(event: RequestEvent, { outcome, json, response }: Remembered): void {
  event.outcome = { ...outcome, headers: { ...outcome.headers, [REPLAYED]: 'true' } }
  if (json !== undefined) event.setResponse(new JsonText(json))
  else if (response)
    event.setResponse(new Response(response.base64 ? Buffer.from(response.base64, 'base64') : null, response))
}

async function writeOrReplay(
  event: RequestEvent,
  key: string,
  write: () => Awaitable<unknown>,
): Promise<void> {
  checkUsable(event, key)
  const { exchange, route, user } = event
  const transaction = exchange.transaction as Transaction
  // Each caller has keys of their own, and gets no replay of what they may no longer read.
  const id = digest([user?.id ?? null, key, route.batch?.index ?? 0])
  const request = route.batch?.digest ?? [route.operation.name, route.path, route.search, event.input]
  const fingerprint = digest([request, readGrant(event, event.model)])
  const expiresAt = new Date(Date.now() + DAY).toISOString()

  const first = await claim(transaction, { id, fingerprint, answer: null, expiresAt })
  if (!first) {
    await write()
    await transaction.update(TABLE, { id }, { answer: JSON.stringify(await remembered(event)) })
    exchange.service.sweeper.runSoon()
  } else if (first.fingerprint === fingerprint) {
    replay(event, JSON.parse(first.answer as string))
  } else {
    const message = 'This Idempotency-Key was used for another request. Use a new key for each.'
    throw new HttpError(422, message, { code: 'idempotency_key_reused' })
  }
}

/** Runs a write, unless its `Idempotency-Key` shows that it has been done. Then the first answer is given. */
export function onlyOnce(event: RequestEvent, write: () => Awaitable<unknown>): Awaitable<unknown> {
  // A batch leaves this to each of its requests.
  const key = event.route.endpoint.resource ? event.header('idempotency-key') : null
  return key === null ? write() : writeOrReplay(event, key, write)
}
