import { beforeAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { databases, freshDatabase, runSql, stores } from '../support/databases.ts'
import { expectProblem, faultsOf, useApi } from './support.ts'

const resources = {
  files: { key: 'path', fields: { path: 'string(..40)', size: '?int' } },
  lines: { key: ['order', 'item'], fields: { order: 'int', item: 'string(..20)', amount: 'int = 1' } },
  days: { key: 'at', fields: { at: 'datetime' } },
  tickets: { fields: { id: 'uuid' } },
  counters: { fields: { name: '?string' } },
  laws: { readOnly: true, fields: { text: 'string' } },
}

describe.each(stores)('keys on %s', (kind) => {
  const app = useApi(kind, { resources })

  test('any text is a key, at the Location that POST gives', async () => {
    for (const path of [
      'v2.1',
      'a/b',
      'a,b',
      'a b',
      'A B',
      '100%',
      '%2F',
      'x?y#z',
      'Мост😀',
      'a+b',
      '_batch',
      '007',
    ]) {
      const { headers } = await app.post('/files', { path })
      expect(headers.location).toBe(`/files/${encodeURIComponent(path)}`)
      expect((await app.patch(headers.location, { size: 1 })).body).toEqual({ path, size: 1 })
    }
  })

  test('a key that no URL could name is refused', async () => {
    for (const path of ['', '.', '..'])
      expect(faultsOf(await app.post('/files', { path }))).toHaveProperty(['/path'])
  })

  test('the parts of a key are joined by commas, each encoded', async () => {
    const { headers } = await app.post('/lines', { order: 10248, item: 'a,b/c' })
    expect(headers.location).toBe('/lines/10248,a%2Cb%2Fc')
    expect((await app.put('/lines/10248,x', { amount: 2 })).body).toEqual({
      order: 10248,
      item: 'x',
      amount: 2,
    })
    expect((await app.patch(headers.location, { amount: 5 })).body.amount).toBe(5)
    expectProblem(await app.post('/lines', { order: 10248, item: 'x' }), 409, 'duplicate')
    expect((await app.delete(headers.location)).status).toBe(204)
    expect(await app.rows('/lines')).toEqual([{ order: 10248, item: 'x', amount: 2 }])
  })

  test('a list pages by every part of its key', async () => {
    const rows = [1, 2, 10].flatMap((order) => ['a', 'b'].map((item) => ({ order, item, amount: 1 })))
    await app.fill('lines', rows.toReversed())
    expect((await app.pages('/lines?limit=1')).flat()).toEqual(rows)
  })

  test('a key is found by its value, however that is spelled', async () => {
    const { body } = await app.post('/tickets', {})
    expect((await app.get(`/tickets/${body.id.toUpperCase()}`)).body).toEqual(body)
    await app.put('/days/2024-03-10T09:00:00+09:00', {})
    expect((await app.get('/days/2024-03-10T00:00:00Z')).status).toBe(200)
  })

  test('text that can be no key is a 404', async () => {
    const paths = [
      '/tickets/abc',
      '/files/%00',
      '/files/%E0%A4',
      '/lines/1',
      '/lines/1,a,b',
      '/lines/x,a',
      '/days/today',
    ]
    for (const path of [
      ...paths,
      ...['abc', '1.5', '1099511627776', '9'.repeat(30)].map((key) => `/counters/${key}`),
    ]) {
      for (const method of ['GET', 'DELETE']) expectProblem(await app.send(method, path), 404, 'not_found')
    }
    expect((await app.get('/tickets/abc')).body.detail).toContain('id')
  })

  test('a chosen key cannot use up the counter', async () => {
    expect(faultsOf(await app.post('/counters', { id: Number.MAX_SAFE_INTEGER }))).toEqual({
      '/id': 'too_big',
    })
  })

  test('a read-only resource takes no write', async () => {
    for (const [method, path] of [
      ['POST', '/laws'],
      ['PUT', '/laws/1'],
      ['PATCH', '/laws/1'],
      ['DELETE', '/laws/1'],
    ]) {
      const answer = await app.send(method, path, {})
      expectProblem(answer, 405, 'method_not_allowed')
      expect(answer.headers.allow).toBe('GET, HEAD, OPTIONS')
    }
  })
})

describe.each(databases)("someone else's tables on %s", (kind) => {
  let app: Awaited<ReturnType<typeof startApi>>
  beforeAll(async () => {
    const database = await freshDatabase(kind)
    await runSql(
      database,
      'create table visits (page varchar(20), hits integer)',
      "insert into visits values ('a', 1), ('a', 1), ('a', 1), ('b', null), ('c', 2)",
      'create view busy as select page, hits from visits where hits > 1',
      'create table small (id integer primary key, amount integer)',
    )
    const list = { key: [], fields: { page: '?string', hits: '?int' } }
    const small = { key: 'id', fields: { id: 'int', amount: '?int' } }
    app = await startApi({ migrate: false, resources: { visits: list, busy: list, small } }, kind, {
      database,
    })
  })

  test('a view and a table with no key are read-only lists', async () => {
    expect((await app.get('/busy')).body.data).toEqual([{ page: 'c', hits: 2 }])
    for (const name of ['visits', 'busy']) {
      expectProblem(await app.post(`/${name}`, {}), 405, 'method_not_allowed')
      expectProblem(await app.get(`/${name}/a`), 404, 'not_found')
    }
  })

  test('equal rows with no key are each paged once', async () => {
    const pages = []
    for (let path = '/visits?limit=2'; path; ) {
      const { body, headers } = await app.get(path)
      pages.push(body.data.map(({ page }) => page).join(''))
      path = /<(.+)>/.exec(headers.link ?? '')?.[1]
    }
    expect(pages).toEqual(['aa', 'ab', 'c'])
  })

  test('a number too large for its column matches nothing, and is refused by name', async () => {
    expect((await app.get(`/small?amount=${2 ** 40}`)).body.data).toEqual([])
    expectProblem(await app.get(`/small/${2 ** 40}`), 404, 'not_found')
    const answer = await app.post('/small', { id: 1, amount: 2 ** 40 })
    if (kind === 'sqlite') expect(answer.body.amount).toBe(2 ** 40)
    else expect(faultsOf(answer)).toHaveProperty(['/amount'])
  })

  test('an Idempotency-Key is refused where there is no table for it', async () => {
    const answer = await app.post('/small', { id: 2 }, { 'idempotency-key': 'k' })
    expect(expectProblem(answer, 400, 'idempotency_unavailable').detail).toContain('migrate: false')
    expect((await app.get('/small/2')).status).toBe(404)
  })
})
