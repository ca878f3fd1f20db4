import { int, lazy, listOf, string, struct } from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'
import { checkerOf } from '../support/openapi.ts'
import {
  KEYS,
  ODD_NAMES,
  operationsOf,
  parametersOf,
  resolved,
  startChecked,
  startLibrary,
  WITH_AUTH,
} from './support.ts'

const as = (client, name) => client.with({ authorization: `Bearer ${KEYS[name]}` })
const BOOK = { title: 'Emma', authorId: 1, price: '5.00' }

describe('every answer fits its schema', () => {
  test('reads, writes and failures of the library', async () => {
    const { send } = await startLibrary()
    const jsonPatch = { 'content-type': 'application/json-patch+json' }
    for (const [status, ...request] of [
      [200, 'GET', '/books?count=true&limit=1'],
      [200, 'GET', '/books?include=author.books.shelves&fields=title,author.name'],
      [200, 'GET', '/books/1?include=author,shelves'],
      [200, 'GET', '/books/1?fields=price'],
      [200, 'GET', '/authors/1/books'],
      [201, 'POST', '/books?include=author', BOOK],
      [201, 'POST', '/authors?fields=name', [{ name: 'A' }, { name: 'B' }]],
      [201, 'POST', '/authors', []],
      [201, 'PUT', '/shelves/C3', {}],
      [200, 'PATCH', '/books/1', [{ op: 'add', path: '/tags/-', value: 'x' }], jsonPatch],
      [200, 'POST', '/books/3/publish'],
      [409, 'POST', '/books/3/publish'],
      [409, 'DELETE', '/authors/1'],
      [412, 'PATCH', '/books/1', {}, { 'if-match': '"old"' }],
      [422, 'POST', '/books', [{ title: 1 }]],
      [422, 'POST', '/books', 'title,authorId,price\nA,x,1\n', { 'content-type': 'text/csv' }],
      [400, 'GET', '/books?nope=1'],
      [404, 'GET', '/nothing'],
      [405, 'PUT', '/books', {}],
      [415, 'POST', '/books', 'x', { 'content-type': 'text/x' }],
      [404, 'POST', '/_batch', [{ id: 1, method: 'GET', path: '/books/99' }]],
      [200, 'GET', '/'],
      [200, 'GET', '/_health'],
    ]) {
      expect((await send(...request)).status, request.slice(0, 2).join(' ')).toBe(status)
    }
  })

  test('a relation that is null, and a row in the place of its key', async () => {
    const { post, get } = await startChecked({
      resources: { staff: { fields: { name: 'string', boss: '?ref(staff)', deputyId: '?ref(staff)' } } },
    })
    await post('/staff', [{ name: 'Ada' }, { name: 'Bo', boss: 1 }])
    const { data } = (await get('/staff?include=boss,deputy')).body
    expect(data).toMatchObject([{ boss: null, deputy: null }, { boss: { name: 'Ada' } }])
  })

  test('a row that the caller cannot read: included as null, and written as its key', async () => {
    const api = await startChecked(WITH_AUTH)
    expect((await api.post('/people', { name: 'Ada' })).body).toEqual({ id: 1 })
    expect((await api.post('/people', [{ name: 'Bo' }])).body).toEqual({ data: [{ id: 2 }] })
    expect((await as(api, 'clerk').patch('/people/1', { name: 'Al' })).body).toEqual({ id: 1 })
    await as(api, 'ada').post('/notes', { text: 'mine' })
    await as(api, 'ada').post('/news', { text: 'hello', noteId: 1 })
    expect((await as(api, 'clerk').get('/news/1?include=note')).body.note).toBe(null)
    expect((await api.get('/notes')).status).toBe(401)
    const { schemas } = (await api.document()).components
    expect(Object.keys(schemas).filter((name) => name.endsWith('Written'))).toEqual(['PeopleWritten'])
  })

  test('rows with odd names', async () => {
    const { post, get } = await startChecked(ODD_NAMES)
    for (const [name, row] of [
      ['order items', { 'order id': 1, 'n}o': 'a,b', 'List Price': 1 }],
      ['order_items', { sort: 1, data: { a: 1 }, $ref: 'x' }],
      ['v1.{x}', '{ "__proto__": "a" }'],
      ['книги', { шифр: 'я' }],
      ['Problem', { title: 1 }],
      ['2024', { lines: [{}] }],
    ]) {
      const { status, headers } = await post(`/${encodeURIComponent(name)}`, row)
      expect([status, (await get(headers.location)).status]).toEqual([201, 200])
    }
    expect((await post('/order_items', [{ sort: 2, data: [] }])).status).toBe(201)
  })
})

test('the schemas refuse what the server would never give', async () => {
  const library = await startLibrary()
  const check = checkerOf(await library.document())
  const { body: book } = await library.get('/books/1')
  for (const [method, path, status, body] of [
    ['GET', '/books/1', 200, { ...book, price: 8.99 }],
    ['GET', '/books/1', 200, { title: null }],
    ['GET', '/books/1', 200, { ...book, author: { name: 5 } }],
    ['GET', '/books/1', 200, { ...book, shelves: null }],
    ['GET', '/books/1', 201, book],
    ['GET', '/books/1', 404, { status: 404 }],
    ['GET', '/books', 200, { data: [book] }],
    ['POST', '/books', 201, { data: [{ status: 'lost' }] }],
    ['DELETE', '/books/1', 204, {}],
    ['GET', '/nothing', 200, {}],
  ]) {
    expect(() => check({ method, path, status, body }), JSON.stringify(body)).toThrow(/^The \d+ of/)
  }
})

test('the schema of a request takes what the server takes', async () => {
  const { document, send } = await startChecked({
    resources: {
      shops: {
        key: 'code',
        timestamps: true,
        hidden: 'pin',
        fields: {
          code: 'string',
          pin: 'int',
          open: 'bool = true',
          address: { city: 'string', zip: '?string' },
        },
      },
    },
  })
  const { request } = checkerOf(await document())
  const address = { city: 'Bath' }
  const stored = (await send('POST', '/shops', { code: 'a', pin: 1, address })).body
  for (const [isValid, method, path, body] of [
    [true, 'POST', '/shops', [{ code: 'b', pin: 1, address }]],
    [false, 'POST', '/shops', { code: 'c', address }],
    [false, 'POST', '/shops', { ...stored, code: 'd', pin: 1 }],
    [true, 'PUT', '/shops/a', stored],
    [true, 'PUT', '/shops/a', { address }],
    [false, 'PUT', '/shops/a', { open: false }],
    [true, 'PATCH', '/shops/a', {}],
    [true, 'PATCH', '/shops/a', { address: { zip: null } }],
    [false, 'PATCH', '/shops/a', { address: { city: 1 } }],
    [false, 'PATCH', '/shops/a', { open: null }],
    [false, 'PATCH', '/shops/a', { other: 1 }],
  ]) {
    const what = `${method} ${JSON.stringify(body)}`
    expect((await send(method, path, body)).status < 400, what).toBe(isValid)
    const checking = expect(() => request({ method, path, body }), what)
    ;(isValid ? checking.not : checking).toThrow(/does not fit/)
  }
})

test('the server takes each filter and each name that a list publishes', async () => {
  const { document, get } = await startLibrary()
  const published = await document()
  const parameters = parametersOf(published, published.paths['/books'].get)
  expect(Object.keys(parameters)).toEqual(
    expect.arrayContaining(['q', 'limit', 'after', 'offset', 'count', 'tags', 'author.name', 'shelves.code']),
  )
  const samples = { date: '2020-01-01', 'date-time': '2020-01-01T00:00:00Z', boolean: 'true' }
  const sample = (schema) => schema.enum?.[0] ?? samples[schema.format ?? schema.type] ?? '1'
  const queries = Object.values(parameters).flatMap(({ name, style, schema }) => {
    if (name === 'fields')
      return schema.items.anyOf[0].enum.map((item) => `fields=${item}&include=author,shelves`)
    if (style === 'form')
      return (schema.items.anyOf?.[0] ?? schema.items).enum.map((item) => `${name}=${item}`)
    if (style !== 'deepObject') return []
    const filter = resolved(published, schema)
    const { properties } = filter.anyOf?.at(-1) ?? filter
    return Object.entries(properties).map(
      ([op, operand]) => `${name}[${op}]=${sample(op.endsWith('in') ? properties.eq : operand)}`,
    )
  })
  expect(queries).toEqual(
    expect.arrayContaining(['price[gte]=1', 'tags[has]=1', 'sort=-price', 'include=author']),
  )
  for (const query of queries) expect((await get(`/books?${query}`)).status, query).toBe(200)
})

test('a hidden field is only in requests, and no secret is anywhere', async () => {
  const document = await (await startChecked(WITH_AUTH)).document()
  const { PeopleInput, PeoplePatch, ...schemas } = document.components.schemas
  for (const body of [PeopleInput, PeoplePatch]) expect(body.properties.passcode.writeOnly).toBe(true)
  const rest = { ...document, components: { ...document.components, schemas } }
  expect(JSON.stringify(rest)).not.toMatch(/passcode|mentor/i)
  expect(JSON.stringify(document)).not.toMatch(/salt|opensesame|aaaaaaaa|ssssssss/)
})

test('each operation says who may call it', async () => {
  const { api, document } = await startChecked(WITH_AUTH)
  const { paths, components } = await document()
  const [needed, optional] = [[{ token: [] }], [{}, { token: [] }]]
  expect(components.securitySchemes.token).toMatchObject({ type: 'http', scheme: 'bearer' })
  expect(paths['/news'].get.security).toEqual(optional)
  expect(paths['/notes/{id}/news'].get.security).toEqual(needed)
  expect(paths['/notes/{id}'].delete).toMatchObject({
    security: needed,
    description: 'Allowed: the role admin.',
  })
  expect(paths['/news/{id}'].delete.description).toBe('No access rule allows this.')
  expect(Object.keys(paths['/notes'].get.responses)).toEqual(expect.arrayContaining(['401', '403', '429']))
  expect(paths['/_health'].get.security).toEqual([])
  api.resource('notes').off('process_gets', 'authorize')
  expect((await document()).paths['/notes'].get.security).toEqual(optional)
})

test('it has actions and verbs from the moment that they are added, under the prefix', async () => {
  const { api, document, get, post, send } = await startLibrary({ prefix: '/api' })
  const { etag } = (await get('/api/openapi.json')).headers
  expect((await get('/api/openapi.json', { 'if-none-match': etag })).status).toBe(304)
  const tree = struct({ name: string(), children: listOf(lazy(() => tree)) })
  api
    .resource('books')
    .action('sort', () => ['done'], { on: 'collection', input: tree, description: 'Sorts the shelves.' })
    .action('lend', () => Response.json({}, { status: 202 }), { input: struct({ days: int() }) })
    .verb('PURGE', () => ({ purged: true }), { description: 'Empties the cache.' })

  expect((await get('/api/openapi.json', { 'if-none-match': etag })).status).toBe(200)
  const published = await document()
  expect(published.servers).toEqual([{ url: '/api' }])
  expect(published.paths['/books/sort'].post.description).toBe('Sorts the shelves.')
  const item = published.paths['/books/{id}']
  expect(Object.keys(item['x-oai-additionalOperations'])).toEqual(['LINK', 'UNLINK', 'PURGE'])
  expect(item.description).toMatch(/PURGE.*Empties the cache/)
  const body = { name: 'a', children: [{ name: 1, children: [] }] }
  expect(() => checkerOf(published).request({ method: 'POST', path: '/api/books/sort', body })).toThrow(
    'children/0/name must be string',
  )
  expect((await post('/api/books/sort', { name: 'a', children: [] })).status).toBe(200)
  expect((await post('/api/books/1/lend', { days: 1 })).status).toBe(202)
  expect((await send('PURGE', '/api/books/1')).status).toBe(200)
})

test('odd names give plain and distinct ids', async () => {
  const document = await (await startChecked(ODD_NAMES)).document()
  const ids = operationsOf(document).map(({ operationId }) => operationId)
  expect(ids.filter((id, index) => !/^[a-z]\w*$/.test(id) || ids.indexOf(id) < index)).toEqual([])
  const names = Object.values(document.components).flatMap(Object.keys)
  expect(names.filter((name) => !/^[\w.-]+$/.test(name))).toEqual([])
  expect(document.paths['/v1.%7Bx%7D/{id}']).toBeDefined()
  expect(Object.keys(document.paths['/API'])).toEqual(['get'])
  expect(parametersOf(document, document.paths['/order_items'].get)['sort[gte]']).toBeDefined()
})

test('the document grows in step with the tables, by under 25 kB for each', async () => {
  const sizeFor = async (count) => {
    const table = (_, index) => {
      const texts = Object.fromEntries(['a', 'b', 'c', 'd', 'e', 'f'].map((name) => [name, 'string(..80)']))
      const refs = { ownerId: 'ref(table0)', parentId: `?ref(table${index >> 1})` }
      return [`table${index}`, { fields: { ...texts, price: 'decimal(10,2)', ...refs } }]
    }
    const { get } = await startChecked({
      resources: Object.fromEntries(Array.from({ length: count }, table)),
    })
    return (await get('/openapi.json')).text.length
  }
  const size = await sizeFor(100)
  expect(size).toBeLessThan(2_500_000)
  expect(size / (await sizeFor(50))).toBeLessThan(2.1)
})
