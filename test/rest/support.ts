import { beforeAll, beforeEach, expect, onTestFinished } from 'vitest'
import { kernelOf } from '../../src/rest/api.ts'
import { clientOf, startApi } from '../support/api.ts'
import { checked } from '../support/openapi.ts'

export const library = {
  authors: { fields: { name: 'string(1..120)', born: '?date' } },
  shelves: { key: 'code', fields: { code: 'string(1..8)', floor: '?int' } },
  books: {
    fields: {
      title: 'string(1..200)',
      authorId: '?ref(authors)',
      price: '?decimal(10,2)',
      status: 'enum(draft|published) = draft',
    },
    unique: [['title', 'authorId']],
    links: { shelves: 'shelves' },
  },
}

export const libraryRows = {
  authors: [
    { id: 1, name: 'Ada' },
    { id: 2, name: 'Bo' },
    { id: 3, name: 'Cy' },
  ],
  shelves: [{ code: 'A1', floor: 1 }, { code: 'B2' }],
  books: [
    { id: 1, title: 'Engines', authorId: 1, price: '9.50', status: 'published' },
    { id: 2, title: 'Looms', authorId: 1, price: '20.00' },
    { id: 3, title: 'Maps', authorId: 2 },
    { id: 4, title: 'Sagas' },
  ],
}

function empty(api) {
  const { store, model } = kernelOf(api)
  return store.transaction(async (transaction) => {
    for (const table of model.tables.toReversed()) await transaction.delete(table, [])
  })
}

/**
 * One API for the tests of a `describe`, each of which starts with just `rows`. List children after parents.
 * Every JSON answer is checked against the published schema, but for those of the client `unchecked`.
 */
export function useApi(kind, definition, rows = {}, options = {}) {
  const app = {
    /** The rows of a list, which must be a success. */
    async rows(path) {
      const { status, body } = await app.get(path)
      expect(status, JSON.stringify(body)).toBe(200)
      return body.data
    },
    pluck: async (path, field = 'id') => (await app.rows(path)).map((row) => row[field]),
    async fill(resource, list) {
      const { status, body } = await app.post(`/${resource}`, list)
      expect(status, JSON.stringify(body)).toBe(201)
      return body.data
    },
    /** Every page of a list, by following `next`. */
    async pages(path) {
      const pages = []
      for (let after = ''; pages.length < 100; ) {
        const { body } = await app.get(path + after)
        pages.push(body.data)
        if (!body.next) return pages
        after = `&after=${body.next}`
      }
      throw new Error('The list does not end.')
    },
    /** Listens until the end of the test, on one resource or, for `*`, on all. */
    listen(resource, name, listener, priority) {
      const target = resource === '*' ? app.api : app.api.resource(resource)
      target.on(name, listener, priority)
      onTestFinished(() => void target.off(name, listener))
    },
  }
  beforeAll(async () => {
    const started = await startApi(definition, kind, options)
    Object.assign(app, started, clientOf(checked(started.api.fetch)), { unchecked: started })
  })
  beforeEach(async () => {
    await empty(app.api)
    for (const [resource, list] of Object.entries(rows)) await app.fill(resource, list)
    app.logger.lines.length = 0
  })
  return app
}

/** Checks that an answer is this problem, and gives its body. */
export function expectProblem({ status, headers, body }, expectedStatus, code) {
  expect({ status, code: body?.code }, JSON.stringify(body)).toEqual({ status: expectedStatus, code })
  expect(headers['content-type']).toBe('application/problem+json')
  expect(body).toMatchObject({ status, title: expect.any(String), requestId: headers['x-request-id'] })
  return body
}

/** The code of each fault of a 422, by its pointer. */
export function faultsOf(answer) {
  const { errors } = expectProblem(answer, 422, 'invalid_data')
  return Object.fromEntries(errors.map(({ pointer, code }) => [pointer, code]))
}
