import { existsSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { ask, eventually, head, notes, project, serveIn } from './support.ts'

const onDisk = { ...notes, database: 'sqlite:notes.db' }
const hooks = `import { existsSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
export default (api) => {
  if (existsSync('broken')) throw new Error('Not now.')
  setInterval(() => {}, 1000)
  const add = (name, run) => api.resource('notes').action(name, run, { on: 'collection' })
  add('pid', () => ({ pid: process.pid }))
  add('forget', () => { Promise.reject(new Error('Nobody waits for me.')) })
  add('crash', () => { setTimeout(() => { throw new Error('From a timer.') }) })
  add('spin', () => { writeFileSync('started', ''); for (;;); })
  add('slow', async ({ db }) => {
    writeFileSync('started', '')
    while (!existsSync('finish')) await sleep(10)
    return db.resource('notes').create({ text: 'slow' })
  })
}`

const pidOf = async (server) => (await ask(server, head('POST /notes/pid', 'Content-Length: 0'))).body.pid
const twoPids = (server) =>
  eventually(async () => {
    const pids = [await pidOf(server), await pidOf(server)]
    expect(pids[0]).not.toBe(pids[1])
    return pids
  })
const logged = (server, text) => eventually(() => expect(server.output.stderr).toContain(text))

test.each([[[]], [['--workers', '2']]])('SIGTERM finishes an open request, with %j', async (args) => {
  const server = await serveIn(project(onDisk, { 'hooks.js': hooks }), args)
  const slow = server.post('/notes/slow')
  await eventually(() => expect(existsSync(join(server.cwd, 'started'))).toBe(true))
  const ended = server.stop()
  // A connection that comes just as the workers stop may get no answer, so it is not waited for.
  const knock = () => Promise.race([ask(server, head('GET /')), sleep(500)])
  await eventually(() => expect(knock()).rejects.toThrow(/ECONNREFUSED/))
  writeFileSync(join(server.cwd, 'finish'), '')
  expect((await slow).body).toEqual({ id: 1, text: 'slow' })
  expect(await ended).toMatchObject({ code: 0, stdout: `listening on ${server.url}\n` })
  expect(server.log()).toContainEqual(expect.objectContaining({ path: '/notes/slow', status: 200 }))
})

test('an unawaited rejection is logged and survived, and an uncaught error stops the server', async () => {
  const server = await serveIn(project(notes, { 'hooks.js': hooks }))
  await server.post('/notes/forget')
  await logged(server, 'Nobody waits for me.')
  expect((await server.post('/notes/crash')).status).toBe(204)
  expect((await server.ended).code).toBe(1)
  expect(server.log().at(-1).err.message).toBe('From a timer.')
})

describe('--workers', () => {
  test('replaces a dead worker, and the metrics keep the counts of all', async () => {
    const server = await serveIn(project(onDisk, { 'hooks.js': hooks }), ['--workers', '2'])
    const list = async (count) => {
      for (let sent = 0; sent < count; sent++) await ask(server, head('GET /notes'))
    }
    const counted = async () =>
      /^http_requests_total\{method="GET",route="\/notes",status="200"\} (\d+)$/m.exec(
        (await server.get('/_metrics', { connection: 'close' })).text,
      )[1]
    const [victim] = await twoPids(server)
    await list(10)
    expect([await counted(), await counted()]).toEqual(['10', '10'])

    process.kill(victim, 'SIGKILL')
    await logged(server, 'is being replaced')
    expect(await counted()).toBe('10')
    expect(await twoPids(server)).not.toContain(victim)
    await list(5)
    expect(await counted()).toBe('15')
    expect((await server.stop()).stdout).toBe(`listening on ${server.url}\n`)
  })

  test('does not wait for ever for a worker that is stuck', async () => {
    const cwd = project({ ...onDisk, limits: { requestSeconds: 0.5 } }, { 'hooks.js': hooks })
    const server = await serveIn(cwd, ['--workers', '2'])
    const stuck = server.post('/notes/spin').catch(() => 'cut')
    await eventually(() => expect(existsSync(join(cwd, 'started'))).toBe(true))
    expect([(await server.stop()).code, await stuck]).toEqual([0, 'cut'])
  })

  test('keeps trying, on the same port, while no worker can start', async () => {
    const server = await serveIn(project(onDisk, { 'hooks.js': hooks }), ['--workers', '2'])
    const pids = await twoPids(server)
    writeFileSync(join(server.cwd, 'broken'), '')
    for (const pid of pids) process.kill(pid, 'SIGKILL')
    await logged(server, 'Not now.')
    renameSync(join(server.cwd, 'broken'), join(server.cwd, 'mended'))
    await twoPids(server)
    // The workers hold its output open, so this also waits for them.
    await server.stop('SIGKILL')
  })
})

test('--watch follows the file, the hooks and their imports, and outlives a broken edit', async () => {
  const server = await serveIn(
    project(onDisk, {
      'lib/word.js': 'export const word = "one"',
      'hooks.js': `import { word } from './lib/word.js'
        export default (api) => api.resource('notes').action('word', () => ({ word }), { on: 'collection' })`,
    }),
    ['--watch'],
  )
  const save = (name, text) => {
    writeFileSync(join(server.cwd, 'draft'), text)
    renameSync(join(server.cwd, 'draft'), join(server.cwd, name))
  }
  const word = async () => (await ask(server, head('POST /notes/word', 'Content-Length: 0'))).body.word
  await server.post('/notes', { text: 'kept' })

  save('lib/word.js', 'export { word } from "./next.js"')
  await logged(server, 'Still serving')
  expect(await word()).toBe('one')
  save('lib/next.js', 'export const word = "two"')
  await eventually(async () => expect(await word()).toBe('two'))

  const file = (type) =>
    `database: sqlite:notes.db\nresources: { notes: { fields: { text: string, done: ${type} } } }`
  save('kairos.yaml', file('bol'))
  await logged(server, 'kairos.yaml:2:')
  expect(await word()).toBe('two')
  save('kairos.yaml', file('bool = false'))
  await eventually(async () =>
    expect((await server.get('/notes/1')).body).toEqual({ id: 1, text: 'kept', done: false }),
  )
  expect(await server.stop()).toMatchObject({ code: 0, stdout: `listening on ${server.url}\n` })
})
