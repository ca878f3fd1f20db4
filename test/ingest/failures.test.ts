import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { withStore } from '../../src/cli/import/database.ts'
import { DataFile } from '../../src/ingest/data-file.ts'
import { importRows } from '../../src/ingest/import.ts'
import { createModel } from '../../src/rest/model.ts'
import { startApi } from '../support/api.ts'
import { builtCommand, folder, kairos } from '../support/command.ts'
import { freshDatabase, runSql, servers } from '../support/databases.ts'
import { startProxy } from '../support/proxy.ts'

const API_FILE = 'resources: { books: { fields: { pages: int } } }'

describe.each(servers)('an import that loses %s', (kind) => {
  test.each([
    ['halfway', 1000, /not available. Nothing was stored.*import again/],
    ['at the commit', 1200, /during the commit, so all rows are stored or none/],
  ])('%s says what is stored', async (_, lastRow, message) => {
    const database = await freshDatabase(kind)
    const proxy = await startProxy(database)
    const model = createModel({ database: proxy.url, resources: { books: { fields: { pages: 'int' } } } })
    const resource = model.resources.get('books')
    const file = await DataFile.open(join(folder({ data: `pages\n${'1\n'.repeat(1200)}` }), 'data'))
    const jobs = [{ resource, source: file.rows(resource, {}) }]
    const onProgress = (rows) => rows === lastRow && proxy.cut()
    const failure = await withStore(model, (store) => importRows(store, jobs, { onProgress })).catch(
      (error) => error,
    )
    file.close()
    await proxy.close()
    expect(failure).toMatchObject({ exitCode: 2, message: expect.stringMatching(message) })
    expect(await runSql(database, 'SELECT count(*) AS n FROM books')).toEqual([{ n: 0 }])
  })
})

test('an import that is killed leaves no copy of its input', async () => {
  const [cwd, TMPDIR] = [folder({ 'kairos.yaml': API_FILE }), folder()]
  const child = spawn(process.execPath, [builtCommand, 'import', 'books', '-'], { cwd, env: { TMPDIR } })
  // More than a pipe holds, so the command has begun to copy.
  await new Promise((resolve) => child.stdin.write(`pages\n${'1\n'.repeat(1_000_000)}`, resolve))
  child.kill('SIGKILL')
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL'])
  expect(readdirSync(TMPDIR)).toEqual([])
})

test.each(['import books books.xlsx', 'init --from books.xlsx -o new.yaml'])(
  '%s asks for CSV',
  async (line) => {
    const cwd = folder({ 'kairos.yaml': API_FILE, 'books.xlsx': 'PK\x03\x04\x14\0\0\0' })
    expect(await kairos(line.split(' '), { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Save the sheet as CSV'),
    })
  },
)

test("the text ids of json-server's files are generated for new rows", async () => {
  const cwd = folder({
    'db.json': '{ "posts": [{ "id": "1", "title": "a" }, { "id": "f3a9", "title": "b" }] }',
  })
  await kairos(['init', '--from', 'db.json'], { cwd })
  const { get, post } = await startApi(join(cwd, 'kairos.yaml'), 'sqlite', {
    database: join(cwd, 'kairos.db'),
  })
  const { status, body } = await post('/posts', { title: 'c' })
  expect([status, body.id]).toEqual([201, expect.stringMatching(/^[\da-f-]{36}$/)])
  expect((await post('/posts', { id: 'mine', title: 'd' })).status).toBe(201)
  expect((await get('/posts/1')).body).toEqual({ id: '1', title: 'a' })
})
