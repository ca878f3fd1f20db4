import { Writable } from 'node:stream'
import { inspect } from 'node:util'
import { describe, expect, test } from 'vitest'
import { LogStream } from '../../src/cli/serve/log-stream.ts'
import { readableLine } from '../../src/cli/serve/readable-log.ts'
import { startApi } from '../support/api.ts'
import { servers } from '../support/databases.ts'
import { eventually, notes, project, SECRET, serveIn } from './support.ts'

describe('the log', () => {
  test('has one line a request, the cause of a 500, and no secret or value even at debug', async () => {
    const hooks = `export default (api) => {
      const add = (name, run) => api.resource('notes').action(name, run, { on: 'collection' })
      add('fail', ({ input }) => { throw Object.assign(new Error('Boom\\n{"forged":1} ${SECRET}'), { input }) })
      add('parse', ({ input }) => JSON.parse(input.text))
    }`
    const resources = {
      notes: {
        fields: { text: 'string', size: '?int' },
        unique: ['text'],
        access: { read: 'admin', create: 'admin', update: 'admin' },
      },
    }
    const cwd = project(
      { database: 'sqlite:notes.db', auth: { keys: { admin: SECRET } }, resources },
      { 'hooks.js': hooks },
    )
    const server = await serveIn(cwd, ['--log-level', 'debug'])
    const admin = server.with({ authorization: `Bearer ${SECRET}` })
    const answers = [
      await admin.post('/notes', { text: 'private' }),
      await admin.post('/notes', { text: 'private' }),
      await admin.post('/notes', { text: 'a', size: 'private' }),
      await admin.post('/notes', '{"text": private'),
      await admin.get('/notes?size=private'),
      await server.get('/notes', { authorization: 'Bearer private' }),
      await admin.post('/notes/fail', { text: 'private' }),
      await admin.post('/notes/parse', { text: 'private' }),
    ]
    const { stderr } = await server.stop()
    expect(answers.map(({ status }) => status)).toEqual([201, 409, 422, 400, 400, 401, 500, 500])
    expect(server.log().filter(({ msg }) => msg === 'request')).toMatchObject(
      answers.map(({ status, headers }) => ({
        status,
        requestId: headers['x-request-id'],
        ms: expect.any(Number),
      })),
    )
    expect(server.log().find(({ err }) => err?.message.startsWith('Boom'))).toMatchObject({
      requestId: answers[6].body.requestId,
      err: { stack: expect.stringContaining('hooks.js') },
    })
    expect(stderr).not.toMatch(new RegExp(`private|${SECRET}`))
  })

  test.each(servers)('gets no value from an error of %s, whichever logger it is', async (kind) => {
    const { api, post, logger } = await startApi(notes, kind)
    const quoting = {
      postgres: ({ db, input }) => db.sql`select current_setting(${input.text})`,
      mysql: ({ db, input }) => db.sql`set time_zone = ${input.text}`,
    }
    api.resource('notes').action('quote', quoting[kind], { on: 'collection' })
    api.resource('notes').action('slip', ({ db }) => db.sql`select * from nots`, { on: 'collection' })
    expect((await post('/notes/quote', { text: 'private' })).status).toBe(500)
    expect((await post('/notes/slip', {})).status).toBe(500)
    const log = inspect(
      logger.lines.filter(({ err }) => err),
      { depth: 10 },
    )
    expect(log).toMatch(/nots.* exist/)
    expect(log).not.toContain('private')
  })

  test('is silent about requests at warn', async () => {
    const server = await serveIn(project(notes), ['--log-level', 'warn'])
    await server.get('/notes')
    expect((await server.stop()).stderr).toBe('')
  })

  test('on a terminal, lets no text start a line or steer the screen', () => {
    const request = {
      level: 30,
      time: 0,
      msg: 'request',
      method: 'GET',
      path: '/a',
      status: 200,
      ms: 1.5,
      requestId: 'id',
    }
    expect(readableLine(request, false)).toMatch(/^\d\d:\d\d:00 200 GET \/a 1.5 ms id\n$/)
    const message = 'a\n    at forged\x1b[2J'
    const err = { type: 'Error', message, stack: `Error: ${message}\n    at real (hooks.js:1:1)` }
    expect(readableLine({ level: 50, time: 0, msg: 'Failed', err }, false).slice(9).split('\n')).toEqual([
      'error Failed',
      '  Error: a\ufffd    at forged\ufffd[2J',
      '      at real (hooks.js:1:1)',
      '',
    ])
  })

  test('drops lines, and says how many, while nobody reads it', async () => {
    let written = ''
    let dropped = 0
    const reader = new Writable({
      write(chunk, _encoding, done) {
        written += chunk
        done()
      },
    })
    const stream = new LogStream(reader, (count) => {
      dropped = count
    })
    for (let line = 0; line < 10_000; line++) stream.write(`${'x'.repeat(999)}\n`)
    await eventually(() => expect(dropped).toBeGreaterThan(0))
    expect(written.length / 1000 + dropped).toBe(10_000)
  })
})

describe('/_metrics', () => {
  test('counts by route pattern, with few labels whatever clients send', async () => {
    const { get, post, send } = await startApi({
      resources: { 'a"b': notes.resources.notes, ...notes.resources },
    })
    await post('/notes', { text: 'a' })
    for (const path of ['/notes/1', '/notes/1', '/notes/2', '/notes/3', '/x', '/y/z', '/a%22b'])
      await get(path)
    for (const method of ['ONE', 'TWO']) await send(method, '/notes')
    const { text, headers } = await get('/_metrics')
    expect(headers['content-type']).toMatch(/^text\/plain; version=0\.0\.4/)
    expect(text.match(/(?<=^http_requests_total).*/gm)).toEqual([
      '{method="POST",route="/notes",status="201"} 1',
      '{method="OTHER",route="/notes",status="405"} 2',
      '{method="GET",route="/notes/{key}",status="200"} 2',
      '{method="GET",route="/notes/{key}",status="404"} 2',
      '{method="GET",route="unmatched",status="404"} 2',
      '{method="GET",route="/a\\"b",status="200"} 1',
    ])
    const buckets = [
      ...text.matchAll(/_bucket\{method="GET",route="\/notes\/\{key\}",status="200",le="(.+)"\} (\d+)/g),
    ]
    const counts = buckets.map(([, , count]) => Number(count))
    expect(counts).toEqual(counts.toSorted())
    expect(buckets.at(-1).slice(1)).toEqual(['+Inf', '2'])
  })

  test('needs credentials once there is auth', async () => {
    const { get } = await startApi({ ...notes, auth: { keys: { prometheus: SECRET } } })
    expect(await get('/_metrics')).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer' } })
    expect((await get('/_metrics', { authorization: 'Bearer wrong' })).status).toBe(401)
    expect((await get('/_metrics', { authorization: `Bearer ${SECRET}` })).status).toBe(200)
    expect((await (await startApi({ ...notes, auth: 'custom' })).get('/_metrics')).status).toBe(401)
    expect((await (await startApi({ ...notes, auth: 'none' })).get('/_metrics')).status).toBe(200)
  })
})
