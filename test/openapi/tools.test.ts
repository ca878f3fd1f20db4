import { copyFileSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import openapiTypeScript, { astToString } from 'openapi-typescript'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { folder, kairos, root, start } from '../support/command.ts'
import { corpus } from '../support/needs.ts'
import { LIBRARY, ODD_NAMES, startChecked, startLibrary, WITH_AUTH } from './support.ts'

const documentOf = async (definition) => (await startChecked(definition)).document()

async function lintErrors(documents) {
  const files = Object.entries(documents).map(([name, document]) => [
    `${name}.json`,
    JSON.stringify(document),
  ])
  const redocly = join(root, 'node_modules/@redocly/cli/bin/cli.js')
  const { code, stdout, stderr } = await start(
    process.execPath,
    [redocly, 'lint', '--format=stylish', '--max-problems=10000', ...files.map(([name]) => name)],
    {
      cwd: folder(Object.fromEntries(files)),
      env: { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true', NO_COLOR: '1' },
    },
  ).ended
  expect(stderr.match(/validated in/g)).toHaveLength(files.length)
  return code === 0 ? [] : [code, ...stdout.split('\n').filter((line) => / error /.test(line))]
}

describe('redocly finds no error', () => {
  test('in the library, in an API with auth, or in one with odd names', async () => {
    const library = await startLibrary({ prefix: '/api' })
    library.api.resource('books').verb('PURGE', () => {}, { input: { days: 'int = 1' } })
    const documents = {
      library: await library.document(),
      auth: await documentOf(WITH_AUTH),
      custom: await documentOf({ ...WITH_AUTH, auth: 'custom' }),
      odd: await documentOf(ODD_NAMES),
    }
    expect(await lintErrors(documents)).toEqual([])
  })

  const chinook = corpus('chinook/chinook.sqlite')
  test.runIf(chinook)('in Chinook, whose answers fit too', async () => {
    const cwd = folder()
    copyFileSync(chinook, join(cwd, 'chinook.sqlite'))
    await kairos(['init', '--from', 'chinook.sqlite'], { cwd })
    const database = `sqlite:${join(cwd, 'chinook.sqlite')}`
    const { document, get } = await startChecked(join(cwd, 'kairos.yaml'), { database })
    const tables = Object.values((await get('/')).body.resources)
    for (const path of [...tables, '/Employee?include=ReportsTo', '/Album/1?include=Artist,Track.Genre']) {
      expect((await get(path)).status).toBe(200)
    }
    expect(await lintErrors({ chinook: await document() })).toEqual([])
  })
})

const CLIENT = `
import createClient from 'openapi-fetch'
import type { paths } from './library.js'
import type { paths as OddPaths } from './odd.js'

export const odd = () => createClient<OddPaths>().GET('/order_items', { params: { query: { 'sort[gte]': 1 } } })

export async function run(fetch: (request: Request) => Promise<Response>) {
  const client = createClient<paths>({ baseUrl: 'http://localhost', fetch })
  const created = await client.POST('/books', { body: { title: 'Emma', authorId: 1, price: 5 } })
  if (created.error) throw new Error(created.error.detail)
  const id: number = created.data.id
  const path = { id }
  const read = await client.GET('/books/{id}', { params: { path, query: { include: ['author', 'shelves'] } } })
  if (!read.data) throw new Error('The row is not there.')
  const status: 'draft' | 'published' = read.data.status
  const author: string | undefined = read.data.author?.name
  await client.PUT('/books/{id}', { params: { path }, body: { title: 'Persuasion', authorId: 1, price: '6' } })
  const patched = await client.PATCH('/books/{id}', { params: { path }, body: { tags: ['new'] } })
  await client.PUT('/books/{id}/shelves/{code}', { params: { path: { id, code: 'B2' } } })
  await client.POST('/books/{id}/publish', { params: { path } })
  const list = await client.GET('/books', {
    params: { query: { price: { lt: 7 }, status: 'published', 'shelves.code': 'B2', sort: ['-price', 'title'] } },
  })
  const titles: string[] | undefined = list.data?.data.map((book) => book.title)
  const many = await client.POST('/authors', { body: [{ name: 'A' }, { name: 'B' }] })
  const names: string[] | undefined = many.data?.data?.map((row) => row.name)
  await client.DELETE('/books/{id}', { params: { path } })
  const gone = await client.GET('/books/{id}', { params: { path } })
  return { status, author, tags: patched.data?.tags, titles, names, gone: gone.error?.code }
}

export async function slips(client: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error
  await client.POST('/books', { body: { title: 'No author', price: 1 } })
  // @ts-expect-error
  await client.GET('/books', { params: { query: { price: { contains: '1' } } } })
  // @ts-expect-error
  await client.GET('/books', { params: { query: { sort: ['tags'] } } })
  const { data } = await client.GET('/books/{id}', { params: { path: { id: 1 } } })
  // @ts-expect-error
  data?.price satisfies number | undefined
  // @ts-expect-error
  data?.titel satisfies unknown
}
`

test('a generated client compiles, and creates, reads, updates and deletes', async () => {
  const library = await startLibrary()
  const typesOf = async (document) => astToString(await openapiTypeScript(document))
  const cwd = folder({
    'package.json': '{ "type": "module" }',
    'library.ts': await typesOf(await library.document()),
    'odd.ts': await typesOf(await documentOf(ODD_NAMES)),
    'client.ts': CLIENT,
  })
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'))
  const program = ts.createProgram([join(cwd, 'client.ts')], {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
  })
  const faults = ts.getPreEmitDiagnostics(program)
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost({}))).toBe('')
  program.emit()
  const { run } = await import(pathToFileURL(join(cwd, 'client.js')).href)
  expect(await run(library.api.fetch)).toEqual({
    status: 'draft',
    author: 'Mary Shelley',
    tags: ['new'],
    titles: ['Persuasion'],
    names: ['A', 'B'],
    gone: 'not_found',
  })
})

describe('kairos export openapi', () => {
  test('prints what the server publishes', async () => {
    const { code, stdout } = await kairos(['export', 'openapi', LIBRARY])
    expect([code, JSON.parse(stdout)]).toEqual([0, await documentOf(LIBRARY)])
  })

  test('runs the hooks, needs no secret or database, and makes no file', async () => {
    const cwd = folder({
      'kairos.yaml': `
database: sqlite:notes.db
hooks: ./hooks.ts
auth:
  jwt:
    secret: \${NO_SUCH_SECRET}
resources:
  notes:
    fields: { text: string }
`,
      'hooks.ts': `export default (api) => {
  console.log('Hooks are on.')
  setInterval(() => {}, 1000)
  api.resource('notes').action('pin', () => {})
}`,
    })
    const { code, stdout, stderr } = await kairos(['export', 'openapi'], { cwd })
    expect([code, stderr]).toEqual([0, 'Hooks are on.\n'])
    expect(JSON.parse(stdout).paths['/notes/{id}/pin'].post.security).toEqual([{ token: [] }])
    expect(readdirSync(cwd).sort()).toEqual(['hooks.ts', 'kairos.yaml'])
  }, 20_000)

  test('names the fault where the hooks fail', async () => {
    const cwd = folder({
      'kairos.yaml': 'hooks: ./hooks.js\nresources:\n  notes:\n    fields: { text: string }\n',
      'hooks.js': "export default (api) => api.resource('note')",
    })
    const { code, stdout, stderr } = await kairos(['export', 'openapi'], { cwd })
    expect([code, stdout]).toEqual([2, ''])
    expect(stderr).toMatch(/hooks\.js.*There is no resource "note"/s)
  })
})
