// For a longer search: KAIROS_ODD_REQUESTS=50000 KAIROS_ODD_SEED=2 npx vitest run test/odd-requests

import { inspect, isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { kernelOf } from '../../src/rest/api.ts'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'
import { bearer, signedIn } from '../support/tokens.ts'
import { oddRequest } from './requests.ts'
import { definition, HIDDEN, restock } from './shop.ts'
import { asJson } from './values.ts'

const COUNT = Number(process.env.KAIROS_ODD_REQUESTS ?? 1000)
const SEED = Number(process.env.KAIROS_ODD_SEED ?? 1)
/** Each round starts from the same few rows, which keeps comparing them cheap. */
const ROUND = 100

const CALLERS = { nobody: {}, user: await signedIn('ada'), admin: bearer('key-of-the-admin') }
const EVERY_ROW = { where: [], sort: [] }

async function startShop(kind) {
  const shop = await startApi(definition, kind)
  const { store, model } = kernelOf(shop.api)
  // It writes before it may fail, so only a rollback keeps the rows as they were.
  const action = async ({ db, key, input }) => {
    await db.resource('items').update(key, { stock: 100 })
    return db.resource('items').update(key, input)
  }
  shop.api.resource('items').action('restock', action)
  return {
    ...shop,
    rows: () => Promise.all(model.tables.map((table) => store.select(table, EVERY_ROW))),
    async reset() {
      await store.transaction(async (transaction) => {
        for (const name of ['items', 'shelves', 'makers'])
          await transaction.delete(model.resources.get(name), [])
      })
      await restock(shop.with(CALLERS.user))
    },
  }
}

/** The next page as it was offered, and with one part of its cursor replaced. */
function followUps(request, { body }) {
  if (typeof body?.next !== 'string') return []
  const parts = JSON.parse(Buffer.from(body.next, 'base64url').toString())
  const forged = parts.map((_, index) =>
    Buffer.from(asJson(parts.with(index, request.forgery))).toString('base64url'),
  )
  return [body.next, ...forged].map((cursor) => ({ ...request, path: `${request.path}&after=${cursor}` }))
}

function faultOf(request, { status, headers, text }) {
  if (status >= 500) return `status ${status}`
  if (text.includes(HIDDEN)) return 'a hidden value shows'
  const isProblem = headers['content-type'] === 'application/problem+json'
  return status >= 400 && !isProblem && request.method !== 'HEAD'
    ? 'a refusal is no problem document'
    : undefined
}

test.each(stores)(
  'on %s, odd requests get no 500 and no hang, and a refused one changes no row',
  { timeout: COUNT * 60 },
  async (kind) => {
    const shop = await startShop(kind)
    const faults = new Map()
    const statuses = {}
    let rows = []

    async function send(request) {
      const { method, path, body, caller, headers } = request
      const answer = await shop.send(method, path, body, { ...CALLERS[caller], ...headers })
      statuses[answer.status] = (statuses[answer.status] ?? 0) + 1
      const before = rows
      if (method !== 'GET') rows = await shop.rows()
      const isChanged = answer.status >= 400 && !isDeepStrictEqual(rows, before)
      const fault = isChanged ? 'rows changed' : faultOf(request, answer)
      const cause = shop.logger.lines.splice(0).find(({ level }) => level === 'error')?.err
      const sample = { method, path, body, headers, cause }
      if (fault)
        faults.set(`${fault} ${String(cause).slice(0, 60)}`, inspect(sample, { maxStringLength: 400 }))
      return answer
    }

    for (let round = 0; round < COUNT / ROUND; round++) {
      await shop.reset()
      rows = await shop.rows()
      const seed = (SEED * stores.length + stores.indexOf(kind)) * 100_000 + round
      for (const request of fc.sample(oddRequest, { seed, numRuns: ROUND, unbiased: true })) {
        for (const next of followUps(request, await send(request))) await send(next)
      }
    }

    expect([...faults].flat().join('\n')).toBe('')
    // Requests that were all turned away at the door would prove nothing.
    for (const status of [200, 201, 204, 400, 404, 409, 422])
      expect(statuses[status]).toBeGreaterThan(COUNT / 200)
  },
)
