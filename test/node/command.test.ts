import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { clientOf } from '../support/api.ts'
import { builtCommand, folder, kairos, listening, root, start } from '../support/command.ts'
import { freshDatabase } from '../support/databases.ts'
import { startProxy } from '../support/proxy.ts'
import { notes, project, SECRET, serveIn } from './support.ts'

async function expectFailure(cwd, args, message, { code = 2, env } = {}) {
  const ended = await kairos(args, { cwd, env: { PORT: '0', ...env } })
  expect(ended).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) })
  expect(ended.stderr).not.toMatch(/^\s+at |hunter2/m)
}

async function takenPort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close())
  return server.address().port
}

describe('kairos serve', () => {
  test('takes its port and variables from .env, and prints one line', async () => {
    const cwd = folder({
      '.env': 'PORT=0\nTITLE=Notebook',
      'kairos.yaml': `name: \${TITLE}\nresources: { notes: { fields: { text: string } } }`,
    })
    const server = await listening(
      start(process.execPath, [builtCommand, 'serve'], { cwd, env: { PORT: undefined } }),
    )
    expect(server.url).not.toMatch(/:3000$/)
    expect((await clientOf(fetch, server.url).get('/')).body.name).toBe('Notebook')
    expect(await server.stop('SIGINT')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^listening on http:\/\/127\.0\.0\.1:\d+\n$/),
    })
  })

  test.each([
    [['missing.yaml'], /no API file missing\.yaml/],
    [['missing.db'], /missing\.db/],
    [['missing.db', '--database', 'memory'], /two databases/],
    [['wrong.yaml'], /wrong\.yaml:1:\d+/],
    [['wrong.yaml', '--workers', '2'], /^[^\n]*wrong\.yaml:1:\d+(?![\s\S]*wrong\.yaml:1)/],
    [['--port', '70000'], /0 to 65535/],
    [['--workers', '2'], /database in memory/],
    [['--host', '0.0.0.0'], /only on loopback.*auth: none/],
  ])('refuses %j with one message', async (args, message) => {
    const cwd = project(notes, { 'wrong.yaml': 'resources: { notes: { fields: { text: strnig } } }' })
    await expectFailure(cwd, ['serve', ...args], message)
    expect(existsSync(join(cwd, 'missing.db'))).toBe(false)
  })

  test('names a port that is in use, or is no number', async () => {
    const port = await takenPort()
    await expectFailure(project(notes), ['serve'], `Port ${port} is already in use`, {
      env: { PORT: `${port}` },
    })
    await expectFailure(project(notes), ['serve'], /PORT is "http"/, { env: { PORT: 'http' } })
  })

  test('keeps the password of a database that is away to itself', async () => {
    const away = await startProxy('postgres://app:hunter2@127.0.0.1/shop')
    away.cut()
    onTestFinished(away.close)
    await expectFailure(project(notes), ['serve', '--database', away.url], /127\.0\.0\.1/)
    await expectFailure(folder(), ['serve', away.url.replace('postgres', 'mysql')], /127\.0\.0\.1/)
  })

  test('exits with 1 where stored rows refuse the migration', async () => {
    const server = await serveIn(project({ ...notes, database: 'sqlite:notes.db' }))
    await server.post('/notes', { text: 'not a number' })
    await server.stop()
    writeFileSync(
      join(server.cwd, 'kairos.yaml'),
      'database: sqlite:notes.db\nresources: { notes: { fields: { text: int } } }',
    )
    await expectFailure(server.cwd, ['serve'], /Nothing was changed/, { code: 1 })
  })

  test.each([
    [
      'export default (api) => {\n  setInterval(() => {}, 1000)\n  api.resource("nots")\n}',
      /hooks\.js:3:.*no resource "nots"/s,
    ],
    ['export default (api) => {', /hooks\.js.*cannot be loaded/s],
  ])('shows why hooks fail, and ends: %j', (hooks, message) => {
    return expectFailure(project(notes, { 'hooks.js': hooks }), ['serve'], message)
  })

  test('runs hooks in TypeScript, with what they import', async () => {
    const server = await serveIn(
      project(notes, {
        'shout.ts': 'export const shout = (text: string): string => text.toUpperCase()',
        'hooks.ts': `import { type Api, before, HttpError } from 'kairos-rest'
          import { shout } from './shout.js'
          export default (api: Api) => api.on('process_post', ({ input }) => {
            if (input.text === '') throw new HttpError(409, 'Say something.')
            input.text = shout(input.text as string)
          }, before('save'))`,
      }),
    )
    expect((await server.post('/notes', { text: 'hi' })).body.text).toBe('HI')
    expect((await server.post('/notes', { text: '' })).status).toBe(409)
    await server.stop()
  })
})

describe('kairos token', () => {
  test.each(['roles', 'realm_access.roles', 'https://example.com/roles'])(
    'signs roles into %s',
    async (rolesClaim) => {
      const jwt = { secret: SECRET, issuer: 'shop', audience: 'api', rolesClaim }
      const resources = { notes: { ...notes.resources.notes, access: { read: 'editor' } } }
      const server = await serveIn(project({ ...notes, resources, auth: { jwt } }))
      const sign = async (...args) => (await kairos(['token', '--sub', 'ada', ...args], server)).stdout.trim()
      const token = await sign('--role', 'editor', '--role', 'other', '--expires', '15m')
      const { sub, exp, iat } = JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))
      expect([sub, exp - iat]).toEqual(['ada', 900])
      expect((await server.get('/notes', { authorization: `Bearer ${token}` })).status).toBe(200)
      if (rolesClaim === 'roles')
        expect((await server.get('/notes', { authorization: `Bearer ${await sign()}` })).status).toBe(403)
      await server.stop()
    },
  )

  test('signs claims of your own, but none that it sets itself', async () => {
    const cwd = project({ ...notes, auth: { jwt: { secret: SECRET } } })
    const args = ['token', '--sub', 'ada', '--claim', 'team=red', '--claim']
    const { stdout } = await kairos([...args, 'rule=a=b'], { cwd })
    const claims = JSON.parse(Buffer.from(stdout.split('.')[1], 'base64url'))
    expect(claims).toMatchObject({ sub: 'ada', team: 'red', rule: 'a=b' })
    await expectFailure(cwd, [...args, 'roles=admin'], /cannot set roles/)
    await expectFailure(cwd, [...args, 'team'], /NAME=VALUE/)
  })

  test('needs a secret', () =>
    expectFailure(project(notes), ['token', '--sub', 'ada'], /no auth\.jwt\.secret/))
})

test.each(['serve', 'token'])('the examples of "kairos %s --help" run', async (name) => {
  const commands = (await kairos([name, '--help'])).stdout.match(/(?<=^ {2}\$ ).*/gm)
  const cwd = folder()
  for (const command of commands) {
    const script = command
      .replace(/^kairos/, `exec "${process.execPath}" "${builtCommand}"`)
      .replace('8080', '0')
    const running = start('sh', ['-c', script], { cwd, env: { PORT: '0' } })
    const ended = command.startsWith('kairos serve') ? (await listening(running)).stop() : running.ended
    expect(await ended, command).toMatchObject({ code: 0 })
  }
})

test('the script of "npm start" fills the library once, and prints a request that works', async () => {
  const env = { PORT: '0', DATABASE_URL: await freshDatabase('sqlite') }
  for (const _run of [1, 2]) {
    const server = await listening(start(process.execPath, ['examples/library/start.js'], { cwd: root, env }))
    const [, url] = /curl '(.+)'/.exec(server.output.stdout)
    const { data } = await (await fetch(url)).json()
    expect(data.map(({ author }) => author.name)).toEqual(['Mary Shelley', 'Jules Verne', 'Mary Shelley'])
    expect((await server.stop()).code).toBe(0)
  }
})
