import { setTimeout as sleep } from 'node:timers/promises'
import { after, before } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { openSession, servers, stores } from '../support/databases.ts'
import { expectProblem, useApi } from './support.ts'

const resources = { notes: { fields: { rank: 'int = 0' } } }
const never = () => new Promise(() => {})

describe.concurrent.each(stores)('a listener that never ends, on %s', (kind) => {
  const start = () => startApi({ resources, limits: { requestSeconds: 1 } }, kind)

  test('is given up on in the process phase, and nothing is stored then or later', async () => {
    const app = await start()
    const stuck = []
    const wait = (event) => new Promise((resume) => stuck.push({ resume, db: event.db }))
    // The response phase must still have time to wait for something.
    app.api.on('response_*', () => sleep(30))
    const cases = [
      ['process_gets', 0, 'GET', '/notes'],
      ['process_post', before('decode'), 'POST', '/notes', {}],
      ['process_post', after('save'), 'POST', '/notes', {}],
      ['process_batch', after('save'), 'POST', '/_batch', [{ method: 'POST', path: '/notes', body: {} }]],
    ]
    for (const [name, priority, ...request] of cases) {
      app.api.on(name, wait, priority)
      expect(expectProblem(await app.send(...request), 503, 'timeout').detail).toContain('requestSeconds')
      app.api.off(name, wait)
    }
    for (const { resume, db } of stuck) {
      await expect(db.resource('notes').create({})).rejects.toThrow()
      resume()
    }
    await app.post('/notes', { rank: 1 })
    expect((await app.get('/notes')).body.data).toMatchObject([{ rank: 1 }])
  })

  test('is given up on in the response phase', async () => {
    const app = await start()
    app.api.on('response_gets', never)
    const answers = await Promise.all([
      app.get('/notes'),
      app.post('/_batch', [{ method: 'GET', path: '/notes' }]),
    ])
    for (const answer of answers) expectProblem(answer, 500, 'internal_error')
    expect(app.logger.lines.find(({ level }) => level === 'error').err.message).toContain('requestSeconds')
  })
})

describe.each(servers)('a deadlock on %s', (kind) => {
  const app = useApi(kind, { resources }, { notes: [1, 2, 3, 4].map((id) => ({ id })) })

  /** Two batches each lock a row, wait at a row that is held here, and then want the other's. */
  async function cross() {
    const holder = await openSession(app.database)
    await holder.query('start transaction')
    await holder.query('select id from notes where id = 3 for update')
    await holder.query('select id from notes where id = 4 for update')
    const patches = (...ids) =>
      app.post(
        '/_batch',
        ids.map((id) => ({ method: 'PATCH', path: `/notes/${id}`, body: { rank: ids[0] } })),
      )
    const answers = Promise.all([patches(1, 3, 2), patches(2, 4, 1)])
    await expect
      .poll(() => app.logger.lines.filter(({ sql }) => /for (no key )?update/.test(sql)).length)
      .toBe(4)
    await holder.close()
    return (await answers).map(({ status, body }) => body.code ?? status).sort()
  }

  test("is tried again where no user's listener runs", async () => {
    expect(await cross()).toEqual([200, 200])
  })

  test('is a 503 where one does, which then runs only once a request', async () => {
    let calls = 0
    app.listen('*', 'process_batch', () => calls++)
    expect([await cross(), calls]).toEqual([[200, 'busy'], 2])
    expect(new Set(await app.pluck('/notes?id[lte]=2', 'rank')).size).toBe(1)
  })
})
