import { after, before, HttpError, stages } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = {
  ...library,
  posts: { fields: { title: 'string', slug: 'string(1..10)' }, readOnly: ['slug'] },
}
const fail = () => {
  throw new Error('the password is hunter2')
}
const WRITES = [
  ['POST', '/books', { title: 'New' }],
  ['POST', '/books', [{ title: 'New' }, { title: 'Newer' }]],
  ['PUT', '/books/1', { title: 'New' }],
  ['PATCH', '/books/1', { title: 'New' }],
  ['PUT', '/books/1/shelves/A1'],
  ['DELETE', '/books/4'],
  ['POST', '/_batch', [{ method: 'DELETE', path: '/books/3' }]],
]

describe.each(stores)('listeners on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)
  const everything = () => app.rows('/books?include=shelves')

  test("before('save') changes what is stored, and may fill a read-only field", async () => {
    app.listen(
      'posts',
      'process_*',
      ({ input }) => {
        if (input) input.slug = input.title.toLowerCase()
      },
      before('save'),
    )
    const { body, headers } = await app.post('/posts', { title: 'Hello' })
    expect(body.slug).toBe('hello')
    await app.patch(headers.location, { title: 'Bye' })
    expect(await app.pluck('/posts', 'slug')).toEqual(['bye'])
  })

  test('what a listener breaks or leaves out is refused', async () => {
    expect(faultsOf(await app.post('/posts', { title: 'Hello' }))).toEqual({ '/slug': 'missing' })
    const stored = await everything()
    let changes = {}
    app.listen('books', 'process_*', ({ input }) => Object.assign(input ?? {}, changes), before('save'))
    for (const [field, value] of Object.entries({ title: '', price: 'dear', authorId: 99, extra: 1 })) {
      changes = { [field]: value }
      for (const write of [WRITES[0], WRITES[3]])
        expect(Object.keys(faultsOf(await app.send(...write)))).toEqual([`/${field}`])
    }
    expect(await everything()).toEqual(stored)
  })

  test('a throw after save leaves nothing stored, and tells the client only an id', async () => {
    const stored = await everything()
    app.listen('books', 'process_*', (event) => event.getRequest().method !== 'GET' && fail(), after('save'))
    for (const write of WRITES) {
      const answer = await app.send(...write)
      const { requestId } = expectProblem(answer, 500, 'internal_error')
      expect(answer.text).not.toContain('hunter2')
      expect(answer.headers).not.toHaveProperty('location')
      expect(
        app.logger.lines.find((line) => line.level === 'error' && line.requestId === requestId).err.message,
      ).toContain('hunter2')
    }
    expect(await everything()).toEqual(stored)
  })

  test('an HttpError is answered as its problem', async () => {
    const options = { code: 'sold_out', members: { left: 0 }, headers: { 'Retry-After': '60' } }
    app.listen('books', 'process_post', () => Promise.reject(new HttpError(409, 'Sold out', options)))
    const answer = await app.post('/books', { title: 'New' })
    expect(expectProblem(answer, 409, 'sold_out')).toMatchObject({
      title: 'Conflict',
      detail: 'Sold out',
      left: 0,
    })
    expect(answer.headers['retry-after']).toBe('60')
  })

  test('stopping propagation commits what is written so far', async () => {
    app.listen(
      'books',
      'process_post',
      (event) => event.setResponse({ queued: true }).stopPropagation(),
      after('save'),
    )
    expect(await app.unchecked.post('/books', { title: 'New' })).toMatchObject({
      status: 201,
      body: { queued: true },
    })
    app.listen('books', 'process_delete', async (event) => {
      await event.db.resource('books').update(event.key, { title: 'Gone' })
      event.stopPropagation()
    })
    expect((await app.delete('/books/1')).status).toBe(204)
    expect(await app.pluck('/books', 'title')).toEqual(['Gone', 'Looms', 'Maps', 'Sagas', 'New'])
  })

  test('the event shows the request, and the row before and after', async () => {
    const seen = []
    const look = ({ resource, key, user, input, previous, data }) =>
      seen.push({ resource, key, user, input, previous, data })
    for (const priority of [after('decode'), before('save'), after('save')])
      app.listen('books', 'process_patch', look, priority)
    await app.patch('/books/2', { price: 5 })
    expect(seen[0]).toEqual({ resource: 'books', key: 2, user: null, input: { price: 5 } })
    expect(seen[1]).toMatchObject({ input: { title: 'Looms', price: '5.00' }, previous: { price: '20.00' } })
    expect(seen[2]).toMatchObject({ data: { price: '5.00' }, previous: { price: '20.00' } })
  })

  test('the row stages run for each row of a list, and the others once', async () => {
    const calls = []
    for (const stage of ['authorize', 'validate', 'save', 'hydrate']) {
      app.listen(
        'authors',
        'process_post',
        ({ input }) => calls.push(`${stage} ${input?.name ?? 'all'}`),
        after(stage),
      )
    }
    await app.fill('authors', [{ name: 'Di' }, { name: 'Ed' }])
    expect(calls).toEqual([
      'authorize all',
      'validate Di',
      'save Di',
      'validate Ed',
      'save Ed',
      'hydrate all',
    ])
  })

  test('a listener that refuses one row of a list, in any way, refuses them all', async () => {
    const refusals = {
      thrown: () => Promise.reject(new HttpError(403)),
      error: (event) => event.setResponse(new HttpError(403)).stopPropagation(),
      response: (event) => event.setResponse(new Response('No', { status: 403 })).stopPropagation(),
    }
    app.listen('authors', 'process_post', (event) => refusals[event.input.name]?.(event))
    for (const name of Object.keys(refusals)) {
      expect(
        expectProblem(await app.post('/authors', [{ name: 'Di' }, { name }]), 403, 'forbidden').index,
      ).toBe(1)
    }
    expect(await app.pluck('/authors')).toEqual([1, 2, 3])
  })

  test('changing a loaded row changes only the answer', async () => {
    app.listen('authors', 'process_get', ({ data }) => Object.assign(data, { name: 'Other' }), after('load'))
    expect((await app.get('/authors/1')).body.name).toBe('Other')
    expect(await app.pluck('/authors?id=1', 'name')).toEqual(['Ada'])
  })

  test('a scoping listener hides a row on every way to it', async () => {
    await app.put('/books/2/shelves/A1')
    const hide = (field, value) => (event) => event.getQuery().where.push({ field, op: 'ne', value })
    app.listen('books', 'on_query_scoping', hide('title', 'Looms'))
    app.listen('authors', 'on_query_scoping', hide('name', 'Bo'))

    expect((await app.get('/books?count=true&fields=id')).body).toMatchObject({
      data: [{ id: 1 }, { id: 3 }, { id: 4 }],
      total: 3,
    })
    expect(await app.pluck('/authors/1/books')).toEqual([1])
    expect((await app.get('/authors/1?include=books')).body.books).toMatchObject([{ id: 1 }])
    expect((await app.get('/shelves/A1?include=books')).body.books).toEqual([])
    expect((await app.get('/books/3?include=author')).body.author).toBeNull()
    for (const path of [
      '/books?q=looms',
      '/shelves/A1/books',
      '/authors?books.title=Looms',
      '/books?author.name=Bo',
    ]) {
      expect(await app.rows(path), path).toEqual([])
    }
    const requests = [
      ['GET', '/books/2'],
      ['PUT', '/books/2', { title: 'x' }],
      ['PATCH', '/books/2', {}],
      ['DELETE', '/books/2'],
      ['GET', '/authors/2/books'],
      ['PUT', '/shelves/B2/books/2'],
      ['DELETE', '/books/2/shelves/A1'],
      ['POST', '/_batch', [{ method: 'GET', path: '/books/2' }]],
    ]
    for (const request of requests) expectProblem(await app.send(...request), 404, 'not_found')
    expect(faultsOf(await app.post('/books', { title: 'x', authorId: 2 }))).toEqual({
      '/authorId': 'missing_ref',
    })
  })

  test('a listener can add a parameter of its own to a list', async () => {
    app.listen(
      'books',
      'process_gets',
      (event) => {
        event.setParameter('cheap', event.query.has('cheap'))
        event.query.delete('cheap')
      },
      before('decode'),
    )
    app.listen('books', 'on_collection_query_building', (event) => {
      if (!event.getProcessEvent().getParameter('cheap')) return
      event.getQuery().where.push({
        or: [{ field: 'price', op: 'lt', value: 10 }, { not: { field: 'price', op: 'null', value: false } }],
      })
      event.getQuery().sort.push({ field: 'title', direction: 'desc' })
    })
    expect((await app.pages('/books?cheap&limit=2')).flat().map(({ id }) => id)).toEqual([4, 3, 1])
  })

  test('a listener sees and changes the rows of a list, and the Response', async () => {
    app.listen(
      'authors',
      'process_gets',
      (event) => (event.data = event.data.map((row) => ({ ...row, name: `${row.name}!` }))),
      after('load'),
    )
    app.listen('*', 'response_*', (event) => event.getResponse().headers.set('x-seen', 'yes'))
    expect(await app.pluck('/authors', 'name')).toEqual(['Ada!', 'Bo!', 'Cy!'])
    for (const path of ['/authors', '/books/99', '/nowhere'])
      expect((await app.get(path)).headers['x-seen']).toBe('yes')
  })

  test('an error in the response phase is a well-formed 500, after the commit', async () => {
    let spoil = fail
    app.listen('authors', 'response_post', (event) => spoil(event))
    expectProblem(await app.post('/authors', { name: 'Di' }), 500, 'internal_error')
    spoil = (event) => event.setResponse('no Response')
    expectProblem(await app.post('/authors', { name: 'Ed' }), 500, 'internal_error')
    expect(await app.pluck('/authors?id[gt]=3', 'name')).toEqual(['Di', 'Ed'])
  })
})

describe('the order of listeners', () => {
  test('is that of the stages, then of priority, then of adding', async () => {
    const app = await startApi({ resources })
    const books = app.api.resource('books')
    const calls = []
    const note = (label) => (_, name) => calls.push(`${name} ${label}`)
    const process = ['authenticate', 'authorize', 'decode', 'load', 'present', 'hydrate']
    for (const stage of process.toReversed()) books.on('process_gets', note(stage), before(stage))
    for (const stage of ['headers', 'encode', 'problem'])
      books.on('response_gets', note(stage), stages[stage])
    books.on('on_query_scoping', note('scope')).on('on_collection_query_building', { handle: note('build') })
    app.api.on('process_*', note('first'))
    books.on('process_gets', note('second'))
    await app.get('/books')
    expect(calls).toEqual([
      ...process.slice(0, 4).map((stage) => `process_gets ${stage}`),
      'on_collection_query_building build',
      'on_query_scoping scope',
      ...['first', 'second', 'present', 'hydrate'].map((label) => `process_gets ${label}`),
      ...['problem', 'encode', 'headers'].map((stage) => `response_gets ${stage}`),
    ])
  })

  test('a wildcard covers later actions, and off takes it from them too', async () => {
    const app = await startApi({ resources })
    const names = []
    const listener = (event, name) => names.push(`${event.resource} ${name}`)
    app.api.on('process_*', listener)
    app.api.resource('books').action('count', () => 0, { on: 'collection' })
    const sendAll = () => Promise.all([app.get('/authors'), app.post('/books/count'), app.get('/_health')])
    await sendAll()
    app.api.off('process_*', listener)
    await sendAll()
    expect(names).toEqual(['authors process_gets', 'books process_count'])
  })

  test("a stage of Kairos's own can be replaced", async () => {
    const app = await startApi({ resources })
    const authors = app.api.resource('authors')
    authors
      .off('process_post', 'save')
      .on('process_post', (event) => (event.data = { id: 0, ...event.input }), stages.save)
    expect((await app.post('/authors', { name: 'Ada' })).body).toEqual({ id: 0, name: 'Ada', born: null })
    expect((await app.get('/authors')).body.data).toEqual([])
  })

  test('a slip in a name is refused at once', async () => {
    const { api } = await startApi({ resources })
    expect(() => api.resource('boks')).toThrow(/books/)
    expect(() => api.on('on_query_scope', fail)).toThrow(/on_query_scoping/)
    expect(() => before('store')).toThrow(/save/)
  })
})
