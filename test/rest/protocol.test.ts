import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'
import { expectProblem, library, libraryRows, useApi } from './support.ts'

const APP = 'https://app.example'
const definition = { resources: library, cors: [APP], methodOverride: true, limits: { bodyBytes: 2000 } }
const allowed = ({ headers }) => headers.allow.split(', ').sort().join(' ')

describe.each(stores)('HTTP on %s', (kind) => {
  const app = useApi(kind, definition, libraryRows)

  test('HEAD has the headers of GET, and no body', async () => {
    for (const path of ['/books/1', '/books?limit=1', '/books/99']) {
      const { status, headers, text } = await app.get(path)
      expect(await app.send('HEAD', path)).toMatchObject({
        status,
        text: '',
        headers: { ...headers, 'x-request-id': expect.any(String), 'content-length': String(text.length) },
      })
    }
  })

  test('OPTIONS and 405 say what a path allows', async () => {
    const paths = {
      '/books': 'GET HEAD OPTIONS POST',
      '/books/1': 'DELETE GET HEAD LINK OPTIONS PATCH PUT UNLINK',
      '/authors/1': 'DELETE GET HEAD OPTIONS PATCH PUT',
      '/authors/1/books': 'GET HEAD OPTIONS',
      '/books/1/shelves/A1': 'DELETE OPTIONS PUT',
      '/_batch': 'OPTIONS POST',
    }
    for (const [path, methods] of Object.entries(paths)) {
      const [options, refused] = [await app.send('OPTIONS', path), await app.send('BREW', path)]
      expectProblem(refused, 405, 'method_not_allowed')
      expect([options.status, allowed(options), allowed(refused)]).toEqual([204, methods, methods])
    }
  })

  test('a path that leads nowhere is a 404, with a hint', async () => {
    expect(expectProblem(await app.get('/boks'), 404, 'not_found').detail).toContain('books')
    for (const path of [
      '/__proto__',
      '/constructor/1',
      '/books/1/constructor',
      '/books/1/a/b/c',
      '//books',
      '/%ff',
      '/_kairos_idempotency',
    ]) {
      expectProblem(await app.get(path), 404, 'not_found')
    }
  })

  test('406 comes before anything is stored', async () => {
    for (const accept of ['image/png', 'application/json;q=0']) {
      expectProblem(await app.get('/books', { accept }), 406, 'not_acceptable')
      expectProblem(await app.post('/authors', { name: 'Di' }, { accept }), 406, 'not_acceptable')
    }
    expect(await app.pluck('/authors')).toEqual([1, 2, 3])
    for (const accept of ['*/*', 'application/*', 'image/png, Application/JSON;q=0.1']) {
      expect((await app.get('/books/1', { accept })).body.id).toBe(1)
    }
  })

  test('415 says which types would do', async () => {
    for (const type of ['text/plain', 'application/x-www-form-urlencoded', 'application/json-patch+json']) {
      expectProblem(
        await app.post('/authors', '{"name":"Di"}', { 'content-type': type }),
        415,
        'unsupported_media_type',
      )
    }
    const { headers } = await app.patch('/authors/1', '{}', { 'content-type': 'text/plain' })
    expect(headers['accept-patch']).toContain('application/merge-patch+json')
    expect(
      (await app.post('/authors', { name: 'Di' }, { 'content-type': 'Application/JSON; charset=UTF-8' }))
        .status,
    ).toBe(201)
  })

  test('a body that cannot be read is a 400 that says where', async () => {
    expect(expectProblem(await app.post('/authors', '{\n"name": }'), 400, 'malformed_body')).toMatchObject({
      line: 2,
      column: 9,
    })
    for (const body of ['', '{', Uint8Array.of(0x22, 0xff, 0x22)])
      expectProblem(await app.post('/authors', body), 400, 'malformed_body')
  })

  test('a body past a limit is refused, by the name of the limit', async () => {
    expect(
      expectProblem(await app.post('/authors', { name: 'x'.repeat(2000) }), 413, 'limit_exceeded').detail,
    ).toContain('bodyBytes')
    expect(
      expectProblem(await app.post('/authors', '['.repeat(101) + ']'.repeat(101)), 400, 'limit_exceeded')
        .detail,
    ).toContain('depth')
  })

  test('a POST can stand for another method, and no other method can', async () => {
    const as = (method) => app.with({ 'x-http-method-override': method })
    expect((await as('patch').post('/books/1', { title: 'Steam' })).body.title).toBe('Steam')
    expect(
      (await as('LINK').post('/books/1', undefined, { link: '</shelves/A1>; rel=shelves' })).status,
    ).toBe(204)
    expect((await as('DELETE').get('/books/1')).status).toBe(200)
    expectProblem(await as('BREW').post('/books/1'), 405, 'method_not_allowed')
    expect((await as('DELETE').post('/books/1')).status).toBe(204)
  })

  test('a listed origin passes its preflight, and reads answers and problems', async () => {
    const page = app.with({ origin: APP })
    const asked = {
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'if-match,content-type',
    }
    expect((await page.send('OPTIONS', '/books/1', undefined, asked)).headers).toMatchObject({
      'access-control-allow-origin': APP,
      'access-control-allow-methods': expect.stringContaining('PATCH'),
      'access-control-allow-headers': 'if-match,content-type',
    })
    for (const { headers } of [await page.patch('/books/1', {}), await page.get('/books/99')]) {
      expect(headers).toMatchObject({
        'access-control-allow-origin': APP,
        'access-control-expose-headers': expect.stringContaining('ETag'),
        vary: expect.stringContaining('Origin'),
      })
    }
  })

  test('another origin can neither read nor write', async () => {
    for (const origin of [`${APP}.evil.example`, 'null']) {
      expect((await app.get('/books', { origin })).headers).not.toHaveProperty('access-control-allow-origin')
      expectProblem(await app.delete('/books/4', { origin }), 403, 'origin_not_allowed')
    }
    expect((await app.delete('/books/4', { origin: 'http://localhost' })).status).toBe(204)
  })

  test('/ lists the resources or sends a browser to the docs, and /_health answers', async () => {
    expect((await app.get('/')).body.resources).toEqual({
      authors: '/authors',
      shelves: '/shelves',
      books: '/books',
    })
    expect(await app.get('/', { accept: 'text/html' })).toMatchObject({
      status: 302,
      headers: { location: '/_docs' },
    })
    expect((await app.get('/_health')).body).toEqual({ status: 'ok' })
  })
})

test('the method override is off by default', async () => {
  const app = await startApi({ resources: library })
  await app.post('/authors', { name: 'Ada' })
  expectProblem(
    await app.post('/authors/1', undefined, { 'x-http-method-override': 'DELETE' }),
    405,
    'method_not_allowed',
  )
})
