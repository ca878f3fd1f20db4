import { after } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = {
  ...library,
  notes: { fields: { extra: '?json', exact: '?decimal', secret: '?string' }, hidden: 'secret' },
}
const newAuthor = { id: 'a', method: 'POST', path: '/authors', body: { name: 'Di' } }

describe.each(stores)('batches on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)
  const batch = (...requests) => app.post('/_batch', requests)
  const expectNothingStored = async () => expect(await app.pluck('/authors')).toEqual([1, 2, 3])

  test('each request sees the writes before it, and has its own answer', async () => {
    const { status, body } = await batch(
      newAuthor,
      { method: 'POST', path: '/books', body: [{ title: 'New', authorId: { $ref: 'a/id' } }] },
      { method: 'GET', path: '/books?author.name=Di&fields=title' },
      { method: 'PATCH', path: '/books/1', body: [{ op: 'replace', path: '/title', value: 'Steam' }] },
      { method: 'PUT', path: '/books/1/shelves/A1' },
      { method: 'DELETE', path: '/books/4' },
    )
    expect(status).toBe(200)
    expect(body.data).toMatchObject([
      { status: 201, body: { name: 'Di' } },
      { status: 201, body: { data: [{ authorId: body.data[0].body.id }] } },
      { status: 200, body: { data: [{ title: 'New' }], next: null } },
      { status: 200, body: { title: 'Steam' } },
      { status: 204, body: null },
      { status: 204, body: null },
    ])
    expect(await app.pluck('/books', 'title')).toEqual(['Steam', 'Looms', 'Maps', 'New'])
    expect((await batch()).body).toEqual({ data: [] })
  })

  test("a failure is that request's problem with its index, and nothing is stored", async () => {
    const failures = [
      [{ method: 'POST', path: '/books', body: {} }, 422, 'invalid_data'],
      [
        { method: 'POST', path: '/shelves', body: [{ code: 'N' }, { code: 'M' }, { code: 'A1' }] },
        409,
        'duplicate',
      ],
      [{ method: 'DELETE', path: '/authors/1' }, 409, 'in_use'],
      [{ method: 'GET', path: '/books/99' }, 404, 'not_found'],
      [{ method: 'GET', path: '/nowhere' }, 404, 'not_found'],
      [{ method: 'TRACE', path: '/books' }, 405, 'method_not_allowed'],
      [{ method: 'POST', path: '/books' }, 400, 'malformed_body'],
      [{ method: 'POST', path: '/_batch', body: [] }, 400, 'bad_request'],
      [{ method: 'DELETE', path: '/books/4', headers: { 'If-Match': '"old"' } }, 412, 'precondition_failed'],
    ]
    for (const [request, status, code] of failures)
      expect(expectProblem(await batch(newAuthor, request), status, code).index).toBe(1)
    await expectNothingStored()
  })

  test('$ref reaches into any earlier answer, and $$ref is a literal key', async () => {
    const extra = { title: { $ref: 'list/data/1/title' }, schema: { $$ref: '#/a' } }
    const { body } = await batch(
      { id: 'list', method: 'GET', path: '/books' },
      { method: 'POST', path: '/notes', body: { extra } },
    )
    expect(body.data[1].body.extra).toEqual({ title: 'Looms', schema: { $ref: '#/a' } })
  })

  test('$ref to what is not there, not there yet or hidden is refused', async () => {
    const note = { id: 'n', method: 'POST', path: '/notes', body: { secret: 'hush' } }
    for (const $ref of ['n/secret', 'n/constructor', '__proto__', 'a/id', 'other/id', 7]) {
      const answer = await batch(
        note,
        { method: 'POST', path: '/notes', body: { extra: { $ref } } },
        newAuthor,
      )
      expect(expectProblem(answer, 422, 'invalid_reference').index).toBe(1)
    }
  })

  test('numbers keep their digits', async () => {
    const body = '{"exact":0.12345678901234567890123,"extra":1234567890123456789}'
    const { text } = await app.post('/_batch', `[{"method":"POST","path":"/notes","body":${body}}]`)
    expect(text).toContain('"extra":1234567890123456789,"exact":"0.12345678901234567890123"')
  })

  test('a batch of the wrong shape or size is refused', async () => {
    expect(faultsOf(await app.post('/_batch', {}))).toEqual({ '': 'invalid_type' })
    expect(Object.keys(faultsOf(await batch({ path: 'books' }, null)))).toEqual([
      '/0/method',
      '/0/path',
      '/1',
    ])
    expect(faultsOf(await batch(newAuthor, newAuthor))).toEqual({ '/1/id': 'duplicate' })
    const reads = (count) => batch(...Array(count).fill({ method: 'GET', path: '/books/1' }))
    expect(expectProblem(await reads(101), 413, 'limit_exceeded').detail).toContain('batchRequests')
    expect((await reads(100)).body.data).toHaveLength(100)
  })

  test('response listeners run after the commit, and not for a batch that fails', async () => {
    const seen = []
    app.listen('authors', 'response_post', async () => seen.push(await app.pluck('/authors', 'name')))
    await batch(newAuthor, { method: 'GET', path: '/books/99' })
    await batch(newAuthor)
    expect(seen).toEqual([['Ada', 'Bo', 'Cy', 'Di']])
  })

  test('a listener of the batch itself is inside its transaction', async () => {
    app.listen('*', 'process_batch', () => Promise.reject(new Error('late')), after('save'))
    expectProblem(await batch(newAuthor), 500, 'internal_error')
    await expectNothingStored()
  })
})
