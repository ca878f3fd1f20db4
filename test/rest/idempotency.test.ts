import { after } from 'kairos-rest'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, library, libraryRows, useApi } from './support.ts'

const resources = { ...library, notes: { fields: { secret: '?string' }, hidden: 'secret' } }
const HOUR = 3_600_000

describe.each(stores)('Idempotency-Key on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)
  const keyed = (key = 'k') => app.with({ 'idempotency-key': key })
  const named = (name) => app.pluck(`/authors?name=${name}`)

  test('a repeat gives the first answer, and writes nothing', async () => {
    const first = await keyed().post('/authors', { name: 'Di' })
    await app.patch(first.headers.location, { born: '2000-01-01' })
    app.listen('authors', 'process_post', () => expect.unreachable())
    const { location, etag } = first.headers
    expect(await keyed().post('/authors', { name: 'Di' })).toMatchObject({
      status: 201,
      text: first.text,
      headers: { location, etag, 'idempotent-replayed': 'true' },
    })
    expect(first.headers).not.toHaveProperty('idempotent-replayed')
    expect(await named('Di')).toHaveLength(1)
  })

  test('it holds for a list, a patch and a delete', async () => {
    const requests = [
      ['POST', '/authors', [{ name: 'Di' }]],
      ['PATCH', '/books/1', { price: 1 }],
      ['DELETE', '/books/1'],
    ]
    const sendAll = async () => {
      const answers = []
      for (const request of requests) answers.push(await keyed(request[0]).send(...request))
      return answers.map(({ status, text }) => [status, text])
    }
    const first = await sendAll()
    expect(first.map(([status]) => status)).toEqual([201, 200, 204])
    expect(await sendAll()).toEqual(first)
  })

  test('another body or path is a 422', async () => {
    await keyed().patch('/authors/1', { name: 'Di' })
    expectProblem(await keyed().patch('/authors/1', { name: 'Ed' }), 422, 'idempotency_key_reused')
    expectProblem(await keyed().patch('/authors/2', { name: 'Di' }), 422, 'idempotency_key_reused')
    expect(await app.pluck('/authors', 'name')).toEqual(['Di', 'Bo', 'Cy'])
  })

  test('a request that fails does not use up its key', async () => {
    expect((await keyed().post('/shelves', { code: 'A1' })).status).toBe(409)
    expect((await keyed().post('/shelves', { code: 'N' })).status).toBe(201)
  })

  test('racing repeats store one row', async () => {
    const answers = await Promise.all([1, 2, 3, 4, 5].map(() => keyed().post('/authors', { name: 'Di' })))
    const [id] = await named('Di')
    expect(answers.map(({ status, body }) => [status, body.id])).toEqual(Array(5).fill([201, id]))
  })

  test('a key expires after a day', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => void vi.useRealTimers())
    const start = Date.now()
    for (const [hours, rows] of [
      [0, 1],
      [23, 1],
      [25, 2],
      [26, 2],
    ]) {
      vi.setSystemTime(start + hours * HOUR)
      await keyed().post('/authors', { name: 'Di' })
      expect(await named('Di')).toHaveLength(rows)
    }
  })

  test('a batch is repeated whole, its reads too', async () => {
    const requests = [
      { method: 'GET', path: '/books/4' },
      { method: 'DELETE', path: '/books/4' },
      { id: 'a', method: 'POST', path: '/authors', body: { name: 'Di' } },
      { method: 'POST', path: '/books', body: { title: 'New', authorId: { $ref: 'a/id' } } },
      { method: 'GET', path: '/books?limit=1' },
    ]
    const { text } = await keyed().post('/_batch', requests)
    expect(await keyed().post('/_batch', requests)).toMatchObject({
      status: 200,
      text,
      headers: { 'idempotent-replayed': 'true' },
    })
    expectProblem(await keyed().post('/_batch', requests.slice(2)), 422, 'idempotency_key_reused')
    expect(await named('Di')).toHaveLength(1)
  })

  test('a write that a listener stopped is repeated with no hidden field', async () => {
    app.listen('notes', 'process_post', (event) => event.stopPropagation(), after('save'))
    for (const [key, body] of Object.entries({ row: { secret: 'hush' }, list: [{ secret: 'hush' }] })) {
      for (const _ of [1, 2]) expect((await keyed(key).post('/notes', body)).text).not.toContain('hush')
    }
    expect(await app.rows('/notes')).toHaveLength(2)
  })

  test('an empty or very long key is refused, and a read ignores it', async () => {
    for (const key of ['', 'k'.repeat(256)])
      expectProblem(await keyed(key).post('/authors', { name: 'Di' }), 400, 'invalid_header')
    await keyed().get('/authors/1')
    expect((await keyed().get('/authors/2')).body.name).toBe('Bo')
  })
})
