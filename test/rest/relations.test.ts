import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, library, libraryRows, useApi } from './support.ts'

const resources = {
  ...library,
  reviews: { fields: { bookId: 'ref(books)', stars: '?int' }, onDelete: { bookId: 'cascade' } },
  lamps: { fields: { shelf: '?ref(shelves)' }, onDelete: { shelf: 'setNull' } },
  people: {
    fields: { bossId: '?ref(people)' },
    onDelete: { bossId: 'setNull' },
    links: { friends: 'people' },
  },
}
const rows = { ...libraryRows, reviews: [{ id: 1, bookId: 1, stars: 5 }], lamps: [{ id: 1, shelf: 'A1' }] }
const ada = { id: 1, name: 'Ada', born: null }
const idsOf = (list) => list.map(({ id }) => id)

describe.each(stores)('relations on %s', (kind) => {
  const app = useApi(kind, { resources, limits: { includedRows: 120 } }, rows)
  const link = (method, path, header) => app.send(method, path, undefined, { link: header })
  const shelvesOf = (book) => app.pluck(`/books/${book}/shelves`, 'code')

  describe('integrity', () => {
    test('a ref to no row is a 422 on every write', async () => {
      const book = { title: 'x', authorId: 99 }
      for (const answer of [
        await app.post('/books', book),
        await app.put('/books/1', book),
        await app.patch('/books/1', book),
      ]) {
        expect(faultsOf(answer)).toEqual({ '/authorId': 'missing_ref' })
      }
      expect(faultsOf(await app.post('/lamps', { shelf: 'a1' }))).toEqual({ '/shelf': 'missing_ref' })
    })

    test('a row may point to itself, or to an earlier row of its list', async () => {
      await app.fill('people', [
        { id: 1, bossId: 1 },
        { id: 2, bossId: 1 },
      ])
      expect(await app.pluck('/people', 'bossId')).toEqual([1, 1])
    })

    test('a duplicate is a 409 that names its fields, and nulls are no duplicates', async () => {
      for (const answer of [
        await app.post('/books', { title: 'Looms', authorId: 1 }),
        await app.patch('/books/1', { title: 'Looms' }),
      ]) {
        expect(expectProblem(answer, 409, 'duplicate').errors).toMatchObject([
          { pointer: '/title' },
          { pointer: '/authorId' },
        ])
      }
      expect((await app.post('/books', { title: 'Sagas' })).status).toBe(201)
    })

    test('onDelete restricts, cascades or sets null', async () => {
      expectProblem(await app.delete('/authors/1'), 409, 'in_use')
      await app.delete('/books/1')
      expect(await app.rows('/reviews')).toEqual([])
      await app.delete('/shelves/A1')
      expect(await app.rows('/lamps')).toEqual([{ id: 1, shelf: null }])
    })
  })

  describe('include', () => {
    test('gives a row or null one way, and a list the other', async () => {
      expect(await app.pluck('/books?include=author&id=1&id=4', 'author')).toEqual([ada, null])
      expect((await app.pluck('/authors?include=books', 'books')).map(idsOf)).toEqual([[1, 2], [3], []])
    })

    test('a ref with no suffix gives its place to the row', async () => {
      expect((await app.get('/lamps/1?include=shelf')).body).toEqual({
        id: 1,
        shelf: { code: 'A1', floor: 1 },
      })
    })

    test('nests, and goes with fields', async () => {
      await app.put('/books/2/shelves/B2')
      const { body } = await app.get('/authors/1?include=books.shelves&fields=name,books.title')
      expect(body).toEqual({
        name: 'Ada',
        books: [
          { title: 'Engines', shelves: [] },
          { title: 'Looms', shelves: [{ code: 'B2', floor: null }] },
        ],
      })
    })

    // The memory store runs no SQL.
    if (kind !== 'memory') {
      test('costs one query a relation, whatever the number of rows', async () => {
        await app.fill(
          'books',
          Array.from({ length: 46 }, (_, index) => ({ title: `T${index}`, authorId: 1 + (index % 3) })),
        )
        const costs = {
          '/books/1?include=author,reviews': 3,
          '/books?include=author,reviews,shelves': 4,
          '/authors?include=books.shelves,books.reviews': 4,
        }
        for (const [path, queries] of Object.entries(costs)) {
          app.logger.lines.length = 0
          expect((await app.get(path)).status).toBe(200)
          expect(app.logger.lines.filter(({ message }) => message === 'query')).toHaveLength(queries)
        }
      })
    }

    test('is refused past its depth, or past its number of rows', async () => {
      const refusal = async (path) => expectProblem(await app.get(path), 400, 'limit_exceeded').detail
      expect(await refusal('/books?include=author.books.author.books')).toContain('includeDepth')
      expect((await app.get('/books?include=author.books.author')).status).toBe(200)
      await app.fill(
        'books',
        Array.from({ length: 11 }, (_, index) => ({ title: `T${index}`, authorId: 3 })),
      )
      expect(await refusal('/books?include=author.books')).toContain('includedRows')
    })
  })

  test('a nested list is a list like any other, of a row that exists', async () => {
    expect((await app.get('/authors/1/books?sort=-price&count=true&fields=id')).body).toEqual({
      data: [{ id: 2 }, { id: 1 }],
      next: null,
      total: 2,
    })
    expect((await app.get('/authors/1/books?limit=1')).headers.link).toMatch(
      /^<\/authors\/1\/books\?limit=1&after=/,
    )
    expect(await app.rows('/authors/1/books?authorId=2')).toEqual([])
    expect(await app.rows('/authors/3/books')).toEqual([])
    for (const path of ['/authors/99/books', '/authors/x/books', '/authors/1/pets'])
      expectProblem(await app.get(path), 404, 'not_found')
  })

  test('a filter crosses relations', async () => {
    await app.put('/books/3/shelves/A1')
    expect(await app.pluck('/books?author.name=Ada')).toEqual([1, 2])
    expect(await app.pluck('/books?author.name[ne]=Ada')).toEqual([3, 4])
    expect(await app.pluck('/reviews?book.author.name[starts]=a')).toEqual([1])
    expect(await app.pluck('/books?shelves.floor=1')).toEqual([3])
    expect((await app.get('/authors?books.price[gt]=1&count=true')).body).toMatchObject({
      data: [ada],
      total: 1,
    })
    expect(expectProblem(await app.get('/books?author.nmae=x'), 400, 'invalid_parameter').detail).toContain(
      'nmae',
    )
  })

  describe('links', () => {
    test('LINK and UNLINK take several, and can be repeated', async () => {
      for (const _ of [1, 2]) {
        const answer = await link(
          'LINK',
          '/books/1',
          '</shelves/A1>; rel="shelves", <http://localhost/shelves/B2>;rel=shelves',
        )
        expect(answer).toMatchObject({ status: 204, text: '' })
      }
      expect(await shelvesOf(1)).toEqual(['A1', 'B2'])
      for (const _ of [1, 2])
        expect((await link('UNLINK', '/books/1', '</shelves/A1>; rel="shelves"')).status).toBe(204)
      expect(await shelvesOf(1)).toEqual(['B2'])
    })

    test('PUT and DELETE do the same, from either side', async () => {
      expect((await app.put('/books/1/shelves/A1')).status).toBe(204)
      expect((await app.put('/shelves/A1/books/2')).status).toBe(204)
      expect(await app.pluck('/shelves/A1/books')).toEqual([1, 2])
      expect((await app.delete('/shelves/A1/books/1')).status).toBe(204)
      expect([await shelvesOf(1), await shelvesOf(2)]).toEqual([[], ['A1']])
    })

    test('a link to the same resource has a direction', async () => {
      await app.fill('people', [{ id: 1 }, { id: 2 }])
      await app.put('/people/1/friends/2')
      expect([await app.pluck('/people/1/friends'), await app.pluck('/people/2/friends')]).toEqual([[2], []])
      expect((await app.pluck('/people?include=friends', 'friends')).map(idsOf)).toEqual([[2], []])
    })

    test('a link goes with either of its rows', async () => {
      await app.put('/books/2/shelves/B2')
      await app.delete('/shelves/B2')
      await app.put('/shelves/B2', {})
      expect(await shelvesOf(2)).toEqual([])
    })

    test('a bad link is refused, and none of its request is made', async () => {
      expectProblem(await app.put('/books/1/shelves/ZZ'), 404, 'not_found')
      expectProblem(await app.put('/books/99/shelves/A1'), 404, 'not_found')
      expectProblem(
        await link('LINK', '/books/1', '</shelves/A1>; rel=shelves, </shelves/ZZ>; rel=shelves'),
        422,
        'invalid_data',
      )
      for (const header of [
        '',
        'A1',
        '</shelves/A1>',
        '</shelves/A1>; rel="author"',
        '</authors/1>; rel="shelves"',
      ]) {
        expectProblem(await link('LINK', '/books/1', header), 400, 'invalid_header')
      }
      expect(await shelvesOf(1)).toEqual([])
    })
  })
})
