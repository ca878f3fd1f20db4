import { beforeAll, describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = {
  ...library,
  notes: {
    timestamps: true,
    fields: { text: 'string', secret: '?string', views: 'int = 0' },
    hidden: 'secret',
    readOnly: ['id', 'views'],
  },
  tickets: { fields: { id: 'uuid', seat: '?int' } },
}
const engines = { id: 1, title: 'Engines', authorId: 1, price: '9.50', status: 'published' }

describe.each(stores)('the standard requests on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)

  test('a list is an envelope, and a row has every field in order', async () => {
    expect((await app.get('/shelves')).text).toBe(
      '{"data":[{"code":"A1","floor":1},{"code":"B2","floor":null}],"next":null}',
    )
    const { text, headers } = await app.get('/books/4')
    expect(text).toBe('{"id":4,"title":"Sagas","authorId":null,"price":null,"status":"draft"}')
    expect(headers['content-type']).toBe('application/json')
  })

  test('POST stores a row, and says where', async () => {
    const { status, headers, body } = await app.post('/books', { price: 3, title: 'New' })
    expect(status).toBe(201)
    expect(body).toEqual({
      id: expect.any(Number),
      title: 'New',
      authorId: null,
      price: '3.00',
      status: 'draft',
    })
    expect(headers.location).toBe(`/books/${body.id}`)
    expect((await app.get(headers.location)).body).toEqual(body)
  })

  test('POST names every fault at once, and stores nothing', async () => {
    const answer = await app.post('/books', { authorId: 99, price: 'dear', status: 'lost', titel: 'x' })
    expect(faultsOf(answer)).toEqual({
      '/title': 'missing',
      '/authorId': 'missing_ref',
      '/price': 'invalid_format',
      '/status': 'not_allowed',
      '/titel': 'unknown_key',
    })
    expect(await app.pluck('/books')).toEqual([1, 2, 3, 4])
  })

  test('a body that is no row is a 422', async () => {
    for (const body of ['null', '7', '"text"', 'true']) {
      for (const [method, path] of [
        ['POST', '/books'],
        ['PUT', '/books/1'],
        ['PATCH', '/books/1'],
      ]) {
        expect(faultsOf(await app.send(method, path, body))).toEqual({ '': 'invalid_type' })
      }
    }
  })

  test('a generated key is fresh after chosen ones, and never used again', async () => {
    const { body: first } = await app.post('/authors', { name: 'Di' })
    expect(first.id).toBeGreaterThan(3)
    await app.delete(`/authors/${first.id}`)
    expect((await app.post('/authors', { name: 'Ed' })).body.id).toBeGreaterThan(first.id)
    expect((await app.post('/tickets', {})).body.id).toMatch(/^[\da-f-]{36}$/)
  })

  test('PUT replaces, and takes back what GET gave', async () => {
    expect(await app.put('/books/1', engines)).toMatchObject({ status: 200, body: engines })
    const { body } = await app.put('/books/1', { title: 'Only' })
    expect(body).toEqual({ id: 1, title: 'Only', authorId: null, price: null, status: 'draft' })
    expect((await app.get('/books/1')).body).toEqual(body)
  })

  test('PUT creates only where clients choose the key', async () => {
    const created = await app.put('/shelves/C3', { floor: 3 })
    expect(created).toMatchObject({
      status: 201,
      body: { code: 'C3', floor: 3 },
      headers: { location: '/shelves/C3' },
    })
    expect((await app.put('/shelves/C3', {})).status).toBe(200)
    expect(faultsOf(await app.put('/shelves/far-too-long', {}))).toEqual({ '/code': 'too_big' })
    expectProblem(await app.put('/books/99', { title: 'x' }), 404, 'not_found')
    expectProblem(await app.put(`/tickets/${crypto.randomUUID()}`, {}), 404, 'not_found')
  })

  test('no write changes a key', async () => {
    expect(faultsOf(await app.put('/books/1', { ...engines, id: 9 }))).toEqual({ '/id': 'key_mismatch' })
    expect(faultsOf(await app.patch('/shelves/A1', { code: 'Z' }))).toEqual({ '/code': 'key_mismatch' })
    expect(faultsOf(await app.put('/shelves/Y', { code: 'Z' }))).toEqual({ '/code': 'key_mismatch' })
    expect((await app.patch('/books/1', { id: 1 })).status).toBe(200)
  })

  test('PATCH changes what it names, and brings back no default', async () => {
    const { body } = await app.patch('/books/1', { title: 'Steam', price: null })
    expect(body).toEqual({ ...engines, title: 'Steam', price: null })
    expect(faultsOf(await app.patch('/books/1', { title: null }))).toHaveProperty(['/title'])
  })

  test('DELETE gives 204 once', async () => {
    expect(await app.delete('/books/4')).toMatchObject({ status: 204, text: '' })
    expectProblem(await app.delete('/books/4'), 404, 'not_found')
    expectProblem(await app.get('/books/4'), 404, 'not_found')
    expectProblem(await app.patch('/books/4', {}), 404, 'not_found')
  })

  test('POST and PATCH refuse a changed read-only field, and PUT passes over it', async () => {
    const refused = await app.post('/notes', {
      id: 5,
      text: 'a',
      views: 9,
      createdAt: '2020-01-01T00:00:00Z',
    })
    expect(faultsOf(refused)).toEqual({
      '/id': 'read_only',
      '/views': 'read_only',
      '/createdAt': 'read_only',
    })
    const { body: note, headers } = await app.post('/notes', { text: 'a' })
    expect(faultsOf(await app.patch(headers.location, { views: 9 }))).toEqual({ '/views': 'read_only' })
    expect((await app.patch(headers.location, note)).body).toEqual(note)
    const { body } = await app.put(headers.location, { ...note, text: 'b', views: 9 })
    expect(body).toMatchObject({ text: 'b', views: 0, createdAt: note.createdAt })
    expect(Date.parse(body.updatedAt)).toBeGreaterThan(Date.parse(note.updatedAt))
  })

  test('a hidden field is stored, survives a PUT, and is never sent or searched', async () => {
    const { body, headers } = await app.post('/notes', { text: 'a', secret: 'hush' })
    const answers = [
      await app.put(headers.location, body),
      await app.get(headers.location),
      await app.get('/notes'),
    ]
    expect(JSON.stringify([body, answers])).not.toMatch(/secret|hush/)
    expect(await app.rows('/notes?q=hush')).toEqual([])
    for (const query of ['secret=hush', 'sort=secret', 'fields=secret']) {
      expectProblem(await app.get(`/notes?${query}`), 400, 'invalid_parameter')
    }
    let stored: unknown
    app.listen('notes', 'process_get', (event) => (stored = event.previous.secret))
    await app.get(headers.location)
    expect(stored).toBe('hush')
  })

  test('empty writes succeed and change nothing', async () => {
    const { body: note, headers } = await app.post('/notes', { text: 'a' })
    expect(await app.patch(headers.location, {})).toMatchObject({ status: 200, body: note })
    expect(await app.post('/notes', [])).toMatchObject({ status: 201, text: '{"data":[]}' })
  })
})

// With a listener the rows are stored one by one, and with none together.
describe.each(
  stores.flatMap((kind) => [
    [kind, 'no'],
    [kind, 'a'],
  ]),
)('POST of a list on %s, with %s listener', (kind, listener) => {
  const app = useApi(kind, { resources, limits: { postRows: 300 } }, libraryRows)
  beforeAll(() => void (listener === 'a' && app.api.on('process_post', () => {})))
  const many = (count) =>
    Array.from({ length: count }, (_, index) => ({ title: `T${index}`, authorId: 1 + (index % 3) }))

  test('gives the rows in order, as they are stored', async () => {
    const rows = await app.fill('books', many(300))
    expect(rows).toMatchObject(many(300))
    expect(await app.rows('/books?id[gt]=4&limit=300')).toEqual(rows)
  })

  test('mixes chosen and generated keys', async () => {
    const { id } = (await app.post('/authors', { name: 'Di' })).body
    const rows = await app.fill('authors', [{ name: 'a' }, { id: id + 2, name: 'b' }, { name: 'c' }])
    expect(rows.map(({ name }) => name)).toEqual(['a', 'b', 'c'])
    expect(await app.rows(`/authors?id[gt]=${id}`)).toEqual(rows)
  })

  test('takes what GET gave', async () => {
    const { body } = await app.get('/shelves')
    for (const { code } of body.data) await app.delete(`/shelves/${code}`)
    expect(await app.fill('shelves', body)).toEqual(body.data)
  })

  test('shows the fields and relations asked for, and no hidden one', async () => {
    const { body } = await app.post('/books?fields=title&include=author', many(2))
    expect(body.data[1]).toEqual({ title: 'T1', author: { id: 2, name: 'Bo', born: null } })
    expect((await app.fill('notes', [{ text: 'a', secret: 'hush' }]))[0]).not.toHaveProperty('secret')
  })

  test('names the faults of every row, and stores none', async () => {
    const answer = await app.post('/books', [
      { title: 'Good' },
      { title: '' },
      7,
      { title: 'x', authorId: 99 },
    ])
    expect(faultsOf(answer)).toEqual({
      '/1/title': 'too_small',
      '/2': 'invalid_type',
      '/3/authorId': 'missing_ref',
    })
    expect(await app.pluck('/books')).toEqual([1, 2, 3, 4])
  })

  test('names the row that is a duplicate, and stores none', async () => {
    const answer = await app.post('/shelves', [{ code: 'N1' }, { code: 'N2' }, { code: 'N1' }])
    expect(expectProblem(answer, 409, 'duplicate')).toMatchObject({
      index: 2,
      errors: [{ pointer: '/2/code' }],
    })
    expect(await app.pluck('/shelves', 'code')).toEqual(['A1', 'B2'])
  })

  test('is refused past its limit', async () => {
    expect(expectProblem(await app.post('/books', many(301)), 413, 'limit_exceeded').detail).toContain(
      'postRows',
    )
  })
})
