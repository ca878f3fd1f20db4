import { HttpError } from 'kairos-rest'
import { int, struct } from 'kairos-rest/schema'
import { beforeAll, describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = { ...library, users: { fields: { password: 'string' }, hidden: 'password' } }

describe.each(stores)('actions and verbs on %s', (kind) => {
  const app = useApi(
    kind,
    { resources, methodOverride: true },
    { ...libraryRows, users: [{ id: 1, password: 'hush' }] },
  )
  beforeAll(() => {
    const change = ({ db, key }, changes) => db.resource('books').update(key, changes)
    app.api
      .resource('books')
      .action('publish', async (event) => {
        const book = await change(event, { status: 'published' })
        if (book.price === null) throw new HttpError(409, 'It has no price')
        return book
      })
      .action('price', (event) => change(event, { price: event.input.amount }), {
        input: struct({ amount: int({ min: 1 }) }),
      })
      .action('echo', ({ input, key }) => ({ input, key }), { on: 'collection', input: { times: 'int = 1' } })
      .action('give', ({ input }) => input, { on: 'collection' })
      .action('print', ({ previous }) => new Response(previous.title, { status: 202 }))
      .action('reader', async ({ db }) => ({ by: await db.resource('users').list() }))
      .verb('PURGE', async ({ db, key }) => void (await db.resource('books').delete(key)))
      .verb('REPORT', async ({ db }) => (await db.resource('books').list()).length, { on: 'collection' })
    app.api.resource('users').action('show', ({ previous }) => ({ ...previous }))
  })

  test('an action runs with its row loaded, and a throw undoes it', async () => {
    expect(await app.post('/books/2/publish')).toMatchObject({
      status: 200,
      body: { id: 2, status: 'published' },
    })
    expect(expectProblem(await app.post('/books/3/publish'), 409, 'conflict').detail).toBe('It has no price')
    expectProblem(await app.post('/books/99/publish'), 404, 'not_found')
    expectProblem(
      await app.post('/books/2/publish', undefined, { 'if-match': '"old"' }),
      412,
      'precondition_failed',
    )
    expect(await app.pluck('/books?status=published')).toEqual([1, 2])
  })

  test('input is checked, by builders or by the shorthand', async () => {
    expect((await app.post('/books/1/price', { amount: 4 })).body.price).toBe('4.00')
    expect(faultsOf(await app.post('/books/1/price', { amount: 0 }))).toEqual({ '/amount': 'too_small' })
    expect(faultsOf(await app.post('/books/1/price'))).toEqual({ '/amount': 'missing' })
    expect((await app.post('/books/echo')).body).toEqual({ input: { times: 1 } })
    expect(faultsOf(await app.post('/books/echo', { tmes: 2 }))).toEqual({ '/tmes': 'unknown_key' })
  })

  test('what it gives is the answer, and undefined is a 204', async () => {
    for (const text of ['[1]', '0', 'false', 'null', '""'])
      expect(await app.post('/books/give', text)).toMatchObject({ status: 200, text })
    expect(await app.post('/books/give')).toMatchObject({ status: 204, text: '' })
  })

  test('a Response is sent as it is, and repeated as it was', async () => {
    const client = app.with({ accept: 'text/plain', 'idempotency-key': 'k' })
    for (const title of ['Steam', 'Smoke']) {
      expect(await client.post('/books/1/print')).toMatchObject({ status: 202, text: 'Engines' })
      await app.patch('/books/1', { title })
    }
  })

  test('hidden fields stay out of what it gives', async () => {
    expect((await app.post('/users/1/show')).body).toEqual({ id: 1 })
    expect((await app.post('/books/1/reader')).body).toEqual({ by: [{ id: 1 }] })
  })

  test('a verb is a method like any other', async () => {
    expect((await app.send('PURGE', '/books/1')).status).toBe(204)
    expect((await app.post('/books/2', undefined, { 'x-http-method-override': 'PURGE' })).status).toBe(204)
    expect((await app.post('/_batch', [{ method: 'PURGE', path: '/books/3' }])).status).toBe(200)
    expect((await app.send('REPORT', '/books')).body).toBe(1)
    expect((await app.send('OPTIONS', '/books/4')).headers.allow).toContain('PURGE')
    for (const [method, path] of [
      ['PURGE', '/books'],
      ['PURGE', '/authors/1'],
      ['GET', '/books/4/publish'],
    ]) {
      expectProblem(await app.send(method, path), 405, 'method_not_allowed')
    }
  })

  test('each has events under its own name', async () => {
    app.listen('books', 'process_purge', () => Promise.reject(new HttpError(401)))
    const answer = await app.send('PURGE', '/books/1')
    expectProblem(answer, 401, 'unauthorized')
    expect(answer.headers['www-authenticate']).toBe('Bearer')
  })

  test('a name that is taken, or fits no path, is refused', () => {
    const books = app.api.resource('books')
    for (const name of ['publish', 'get', 'shelves', 'a/b', ''])
      expect(() => books.action(name, () => {})).toThrow(TypeError)
    for (const method of ['DELETE', 'HEAD', 'A B'])
      expect(() => books.verb(method, () => {})).toThrow(TypeError)
  })
})
