import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { databases, freshDatabase, servers } from '../support/databases.ts'
import { startProxy } from '../support/proxy.ts'
import { allRows, eventually, expectProblem, notes, project, serveIn } from './support.ts'

describe.each(databases)('two instances, started together on an empty %s database', (kind) => {
  let pair = null
  const race = (send) => Promise.all(Array.from({ length: 20 }, (_, index) => send(pair[index % 2], index)))
  beforeAll(async () => {
    const cwd = project({ ...notes, database: await freshDatabase(kind) })
    pair = await Promise.all([serveIn(cwd), serveIn(cwd)])
    return () => Promise.all(pair.map((server) => server.stop()))
  })

  test('see the writes of each other', async () => {
    for (const [writer, reader] of [pair, pair.toReversed()]) {
      const { headers, body } = await writer.post('/notes', { text: writer.url })
      expect((await reader.get(headers.location)).body).toEqual(body)
    }
  })

  test('let one of twenty patches with one If-Match win', async () => {
    const { location, etag } = (await pair[0].post('/notes', { text: 'first' })).headers
    const answers = await race((server, index) =>
      server.patch(location, { text: `by ${index}` }, { 'if-match': etag }),
    )
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(412)])
    expect((await pair[1].get(location)).body).toEqual(answers.find(({ status }) => status === 200).body)
  })

  test('store one row for twenty posts with one Idempotency-Key', async () => {
    const answers = await race((server) =>
      server.post('/notes', { text: 'once' }, { 'idempotency-key': 'same' }),
    )
    const { data } = (await pair[0].get('/notes?text=once')).body
    expect(data).toHaveLength(1)
    expect(answers.map(({ status, body }) => [status, body])).toEqual(Array(20).fill([201, data[0]]))
  })

  test('lose no acknowledged write to kill -9, and keep no list in part', async () => {
    const [victim, survivor] = pair
    const acknowledged = []
    const writeUntilDead = async (writer) => {
      for (let round = 0; ; round++) {
        const text = `list ${writer} ${round}`
        const answer = await victim.post('/notes', Array(25).fill({ text })).catch(() => undefined)
        if (!answer) return
        expect(answer.status).toBe(201)
        if (acknowledged.push(text) === 30) victim.child.kill('SIGKILL')
      }
    }
    await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map(writeUntilDead))
    await survivor.stop('SIGKILL')
    pair = [await serveIn(victim.cwd)]

    const counts = new Map()
    for (const { text } of await allRows(pair[0], '/notes?text[starts]=list&limit=1000'))
      counts.set(text, (counts.get(text) ?? 0) + 1)
    expect(acknowledged.length).toBeGreaterThanOrEqual(30)
    expect(acknowledged.filter((text) => !counts.has(text))).toEqual([])
    expect(new Set(counts.values())).toEqual(new Set([25]))
  })
})

test.each(servers)('with its connections to %s cut, the server answers 503 and recovers', async (kind) => {
  const proxy = await startProxy(await freshDatabase(kind))
  onTestFinished(proxy.close)
  const server = await serveIn(project({ ...notes, database: proxy.url }))
  await server.post('/notes', { text: 'kept' })

  proxy.cut()
  for (const answer of [
    await server.get('/notes'),
    await server.post('/notes', { text: 'lost' }),
    await server.get('/_health'),
  ]) {
    expectProblem(answer, 503)
    expect(answer.headers['retry-after']).toBe('1')
  }
  proxy.restore()
  await eventually(async () => expect((await server.get('/_health')).status).toBe(200))
  expect((await server.get('/notes')).body.data).toEqual([{ id: 1, text: 'kept' }])
  expect((await server.stop()).code).toBe(0)
})
