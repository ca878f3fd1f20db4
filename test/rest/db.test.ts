import { after, before } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = {
  ...library,
  lines: { key: ['a', 'b'], fields: { a: 'int', b: 'string(..5)', amount: 'int = 0' } },
}

describe.each(stores)('event.db on %s', (kind) => {
  const app = useApi(kind, { resources }, libraryRows)

  /** Runs `work` inside a request that adds the author Di, and gives the answer with the result. */
  async function within(work, priority = after('save')) {
    let result: unknown
    const listener = async (event) => {
      result = await work(event.db)
    }
    app.api.resource('authors').on('process_post', listener, priority)
    const answer = await app.post('/authors', { name: 'Di' })
    app.api.resource('authors').off('process_post', listener)
    return { ...answer, result }
  }
  const codes = () => app.pluck('/shelves', 'code')

  test('lists, gets, creates, updates and deletes', async () => {
    const { result } = await within(async (db) => {
      const lines = db.resource('lines')
      const where = [{ field: 'authorId', op: 'eq', value: 1 }]
      return [
        await db.resource('books').list({ where, sort: [{ field: 'price', direction: 'desc' }], limit: 1 }),
        await lines.create({ a: 1, b: 'x' }),
        await lines.update([1, 'x'], { amount: 2 }),
        await lines.get([1, 'x']),
        await lines.delete([1, 'x']),
        await lines.delete([1, 'x']),
        await lines.get([1, 'x']),
        await db.resource('books').get('no key'),
      ]
    })
    expect(result).toMatchObject([
      [{ title: 'Looms' }],
      { amount: 0 },
      { amount: 2 },
      { amount: 2 },
      true,
      false,
      null,
      null,
    ])
  })

  test('validates, and passes listeners by', async () => {
    app.listen('books', 'process_*', () => expect.unreachable())
    app.listen('books', 'on_query_scoping', (event) => event.getQuery().where.push({ or: [] }))
    expect((await within((db) => db.resource('books').update(1, { price: 3 }))).result.price).toBe('3.00')
    expect(faultsOf(await within((db) => db.resource('books').create({ title: '' })))).toEqual({
      '/title': 'too_small',
    })
    expectProblem(await within((db) => db.resource('books').update(99, {})), 404, 'not_found')
  })

  test('sees the write of its request, and is undone with it', async () => {
    let names: unknown
    const answer = await within(async (db) => {
      names = (await db.resource('authors').list()).map(({ name }) => name)
      await db.resource('shelves').create({ code: 'N' })
      throw new Error('no')
    })
    expect([answer.status, names]).toEqual([500, ['Ada', 'Bo', 'Cy', 'Di']])
    expect(await codes()).toEqual(['A1', 'B2'])
  })

  test('a refusal can be caught, and the request goes on', async () => {
    const { status, result } = await within(async (db) => [
      await db
        .resource('shelves')
        .create({ code: 'A1' })
        .catch((error) => error.code),
      await db
        .resource('authors')
        .delete(1)
        .catch((error) => error.code),
      await db.resource('shelves').create({ code: 'N' }),
    ])
    expect([status, result]).toEqual([201, ['duplicate', 'in_use', { code: 'N', floor: null }]])
    expect(await app.pluck('/authors', 'name')).toContain('Di')
  })

  test('calls side by side do not undo one another', async () => {
    await within((db) =>
      Promise.allSettled(['M', 'A1', 'N'].map((code) => db.resource('shelves').create({ code }))),
    )
    expect(await codes()).toEqual(['A1', 'B2', 'M', 'N'])
  })

  test('calls that nobody awaits are done before the commit, and cannot undo the request', async () => {
    for (const [code, priority] of Object.entries({
      L: before('decode'),
      M: before('save'),
      N: after('hydrate'),
    })) {
      const { status } = await within((db) => {
        for (const each of ['A1', code]) db.resource('shelves').create({ code: each })
      }, priority)
      expect(status).toBe(201)
    }
    expect(await codes()).toEqual(['A1', 'B2', 'L', 'M', 'N'])
    expect(await app.rows('/authors?name=Di')).toHaveLength(3)
  })

  test('a row that was got stays as it is until the commit', async () => {
    app.listen('authors', 'process_post', async ({ db }) => {
      const { floor } = await db.resource('shelves').get('A1')
      await db.resource('shelves').update('A1', { floor: floor + 1 })
    })
    await Promise.all([1, 2, 3, 4, 5].map(() => app.post('/authors', { name: 'Di' })))
    expect((await app.get('/shelves/A1')).body.floor).toBe(6)
  })

  test('a read, and the response phase, write in a transaction of their own', async () => {
    app.listen('books', 'process_get', ({ db }) => db.resource('shelves').create({ code: 'M' }))
    app.listen('books', 'response_get', (event) =>
      event.getProcessEvent().db.resource('shelves').create({ code: 'N' }),
    )
    expect((await app.get('/books/1')).status).toBe(200)
    expect(await codes()).toEqual(['A1', 'B2', 'M', 'N'])
  })

  // The memory store runs no SQL.
  if (kind !== 'memory') {
    test('sql binds its values, inside the transaction', async () => {
      const text = "'; drop table books; --"
      const { result } = await within(async (db) => {
        await db.sql`update authors set name = ${text} where name = ${'Di'}`
        await db.sql`select * from nowhere`.catch(() => {})
        return db.sql`select name from authors where id > ${3}`
      })
      expect(result).toEqual([{ name: text }])
      await within((db) => db.sql`delete from shelves`.then(() => Promise.reject(new Error('no'))))
      expect(await codes()).toEqual(['A1', 'B2'])
    })
  }
})
