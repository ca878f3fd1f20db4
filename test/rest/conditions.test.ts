import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, library, libraryRows, useApi } from './support.ts'

const resources = { ...library, notes: { fields: { extra: '?json', secret: '?string' }, hidden: 'secret' } }

describe.each(stores)('ETags on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)
  const etagOf = async (path) => (await app.get(path)).headers.etag

  test('a write gives the ETag that the next GET has', async () => {
    const created = await app.post('/notes', { extra: { zebra: 1, a: { yy: 2, b: 1.5 } } })
    const path = created.headers.location
    expect(created.headers.etag).toMatch(/^"[\w-]+"$/)
    expect(await etagOf(path)).toBe(created.headers.etag)
    const { headers } = await app.patch(path, { extra: { more: true } })
    expect(headers.etag).not.toBe(created.headers.etag)
    expect(await etagOf(path)).toBe(headers.etag)
    expect((await app.patch(path, { secret: 'hush' })).headers.etag).toBe(headers.etag)
  })

  test('If-None-Match gives 304 until the row changes', async () => {
    const etag = await etagOf('/books/1')
    for (const header of [etag, `W/${etag}`, `"other", ${etag}`, '*']) {
      expect(await app.get('/books/1', { 'if-none-match': header })).toMatchObject({
        status: 304,
        text: '',
        headers: { etag },
      })
    }
    expect((await app.send('HEAD', '/books/1', undefined, { 'if-none-match': etag })).status).toBe(304)
    await app.patch('/books/1', { price: 1 })
    expect((await app.get('/books/1', { 'if-none-match': etag })).status).toBe(200)
  })

  test('each representation has its own, which follows the included rows', async () => {
    const paths = ['/books/1', '/books/1?fields=title', '/books/1?include=author']
    const etags = await Promise.all(paths.map(etagOf))
    expect(new Set(etags).size).toBe(3)
    await app.patch('/authors/1', { name: 'Augusta' })
    const again = await Promise.all(
      paths.map((path, index) => app.get(path, { 'if-none-match': etags[index] })),
    )
    expect(again.map(({ status }) => status)).toEqual([304, 304, 200])
    expect((await app.patch('/books/1', { price: 1 }, { 'if-match': etags[2] })).status).toBe(200)
  })

  test('If-Match refuses every write to a row that has changed', async () => {
    const stale = app.with({ 'if-match': await etagOf('/books/1') })
    const { body, headers } = await stale.patch('/books/1', { price: 1 })
    expectProblem(await stale.patch('/books/1', { price: 2 }), 412, 'precondition_failed')
    expectProblem(await stale.put('/books/1', { title: 'x' }), 412, 'precondition_failed')
    expectProblem(await stale.put('/books/1/shelves/A1'), 412, 'precondition_failed')
    expectProblem(await stale.delete('/books/1'), 412, 'precondition_failed')
    for (const header of [`W/${headers.etag}`, 'nonsense', '']) {
      expectProblem(await app.delete('/books/1', { 'if-match': header }), 412, 'precondition_failed')
    }
    const weak = await app.delete('/books/1', { 'if-match': `W/${headers.etag}` })
    expect(weak.body.detail).toMatch(/weak ETag.*proxy.*without it/)
    expect((await app.get('/books/1')).body).toEqual(body)
    expect((await app.delete('/books/1', { 'if-match': `"other", ${headers.etag}` })).status).toBe(204)
  })

  test('a star makes a PUT only create, or only replace', async () => {
    expect((await app.put('/shelves/N', {}, { 'if-match': '*' })).status).toBe(412)
    expect((await app.put('/shelves/N', {}, { 'if-none-match': '*' })).status).toBe(201)
    expect((await app.put('/shelves/N', {}, { 'if-none-match': '*' })).status).toBe(412)
    expect((await app.put('/shelves/N', {}, { 'if-match': '*' })).status).toBe(200)
  })

  test('of racing writers with one ETag, one wins', async () => {
    const racer = app.with({ 'if-match': await etagOf('/books/1') })
    const answers = await Promise.all([1, 2, 3, 4, 5].map((price) => racer.patch('/books/1', { price })))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412, 412])
  })

  test('racing PUTs of a new key all succeed, and one creates', async () => {
    const answers = await Promise.all([1, 2, 3, 4, 5].map((floor) => app.put('/shelves/N', { floor })))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 201])
  })

  test('racing links from both sides all succeed', async () => {
    const answers = await Promise.all(
      ['/books/1/shelves/A1', '/shelves/A1/books/1'].flatMap((path) => [app.put(path), app.put(path)]),
    )
    expect(answers.map(({ status }) => status)).toEqual([204, 204, 204, 204])
  })
})
