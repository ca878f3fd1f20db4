import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createApi } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { createModel } from '../../src/rest/model.ts'
import { folder, kairos, serve } from '../support/command.ts'
import { databases, freshDatabase } from '../support/databases.ts'
import { corpus } from '../support/needs.ts'
import { importText, windows1252 } from './support.ts'

const placeholder = corpus('jsonplaceholder/db.json')

test.skipIf(!placeholder)('a db.json is served with every row as it was', async () => {
  const cwd = folder()
  expect(await kairos(['init', '--from', placeholder], { cwd })).toMatchObject({ code: 0, stderr: '' })
  const server = await serve([join(cwd, 'kairos.yaml')], { cwd })
  const get = async (path) => (await fetch(server.url + path)).json()
  const source = JSON.parse(readFileSync(placeholder, 'utf8'))
  const served = {}
  for (const name of Object.keys(source)) {
    let page = await get(`/${name}?limit=1000`)
    served[name] = page.data
    while (page.next) {
      page = await get(`/${name}?limit=1000&after=${page.next}`)
      served[name].push(...page.data)
    }
  }
  const post = await get('/posts/1?include=user,comments')
  await server.stop()
  expect(Object.values(served).flat()).toHaveLength(5910)
  expect(served).toEqual(source)
  expect(post).toEqual({ ...source.posts[0], user: source.users[0], comments: source.comments.slice(0, 5) })
})

async function withApi(definition, use) {
  const api = await createApi(definition)
  try {
    return await use((path, init) => api.fetch(new Request(`http://localhost${path}`, init)))
  } finally {
    await api.close()
  }
}

const post = (body, type) => ({ method: 'POST', body, headers: { 'content-type': type } })

describe.each(databases)('on %s', (kind) => {
  const fields = { text: '?string', price: '?decimal(10,2)', data: 'json', tags: 'set<string>' }
  const definitionOf = async () => ({
    database: await freshDatabase(kind),
    resources: { notes: { fields, timestamps: true } },
  })
  const texts = [null, '', ' ', 'two\r\nlines\n', '=1+1', "'=1+1", '+1', '-1', '@a', '"a", b', 'null']
  const rows = texts.map((text, index) => ({
    text,
    price: index ? -index : null,
    data: text,
    tags: [text ?? ''],
  }))

  test('a table fetched as CSV and imported into an empty database is equal to the first', async () => {
    const [table, csv] = await withApi(await definitionOf(), async (send) => {
      await send('/notes', post(JSON.stringify(rows), 'application/json'))
      const asCsv = await send('/notes', { headers: { accept: 'text/csv' } })
      return [await (await send('/notes')).json(), await asCsv.text()]
    })
    expect(table.data.map(({ text }) => text)).toEqual(texts)
    const second = await definitionOf()
    await importText(createModel(second), 'notes', csv)
    expect(await withApi(second, async (send) => (await send('/notes')).json())).toEqual(table)
  })
})

test('a request body is read as a file is', async () => {
  const definition = { resources: { sales: { fields: { item: 'string', price: 'float', day: 'date' } } } }
  const body = windows1252('Sales\r\nItem;Price;Day\r\nCafé;1.234,5;03/04/2026\r\n')
  await withApi(definition, async (send) => {
    const refused = await send('/sales', post(body, 'text/csv'))
    expect([refused.status, await refused.text()]).toEqual([422, expect.stringContaining('date-order=dmy')])
    const stored = await send('/sales', post(body, 'text/csv; date-order=dmy'))
    expect(await stored.json()).toEqual({ data: [{ id: 1, item: 'Café', price: 1234.5, day: '2026-04-03' }] })
  })
})
