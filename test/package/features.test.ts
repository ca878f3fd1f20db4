import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { folder, listening, root, start } from '../support/command.ts'

const API = 'database: memory\nresources:\n  notes:\n    fields: { text: string }\n'

const post = (url, body, headers = {}) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })

/** For each feature, what the file says to turn it on, and how to tell that a server has it. */
const FEATURES = {
  batch: { works: async (url) => (await post(`${url}/_batch`, [{ method: 'GET', path: '/notes' }])).ok },
  health: { works: async (url) => (await fetch(`${url}/_health`)).ok },
  openApi: { works: async (url) => (await fetch(`${url}/openapi.json`)).ok },
  idempotency: {
    async works(url) {
      const create = async () =>
        (await post(`${url}/notes`, { text: 'a' }, { 'idempotency-key': 'k' })).json()
      const [first, second] = [await create(), await create()]
      return first.id === second.id
    },
  },
  metrics: { works: async (url) => (await fetch(`${url}/_metrics`)).ok },
  rateLimit: { key: 'rateLimit: { requests: 5 }' },
  tokens: { key: `auth: { jwt: { secret: ${'s'.repeat(32)} } }` },
}

const copy = folder()
const [source, built] = [join(copy, 'src/rest/features.ts'), join(copy, 'dist/rest/features.js')]
const lines = readFileSync(join(root, 'dist/rest/features.js'), 'utf8').split('\n')
const nameIn = (line) => /^export \{ (\w+) \}/.exec(line)?.[1]

beforeAll(() => {
  for (const name of ['src', 'dist', 'package.json', 'tsconfig.json']) {
    cpSync(join(root, name), join(copy, name), { recursive: true })
  }
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction')
})

const run = (args, file) =>
  start(process.execPath, [join(copy, 'dist/cli/main.js'), ...args], { cwd: folder({ 'kairos.yaml': file }) })

test('each feature in the list is tried here', () => {
  expect(lines.flatMap((line) => nameIn(line) ?? []).sort()).toEqual(Object.keys(FEATURES).sort())
})

test('the source compiles with no feature in the list', { timeout: 180_000 }, async () => {
  writeFileSync(source, 'export {}\n')
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  expect(await start(process.execPath, [tsc, '--noEmit'], { cwd: copy }).ended).toMatchObject({
    code: 0,
    stdout: '',
  })
})

test.each(Object.keys(FEATURES))(
  'without the line of %s, the server has all but that feature',
  async (removed) => {
    writeFileSync(built, lines.filter((line) => nameIn(line) !== removed).join('\n'))
    const server = await listening(run(['serve', '--port', '0'], API))
    expect((await post(`${server.url}/notes`, { text: 'a' })).status).toBe(201)
    for (const [name, { works, key }] of Object.entries(FEATURES)) {
      if (works) expect(await works(server.url), name).toBe(name !== removed)
      else if (name === removed) expect((await run(['validate'], `${API}${key}`).ended).code).toBe(1)
    }
    await server.stop()
  },
)
