import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { freshDatabase, stores } from '../support/databases.ts'
import { by, is, type Opened, open } from './support.ts'

const resources = {
  authors: { fields: { name: 'string(..40)' }, unique: 'name' },
  shelves: { key: 'code', fields: { code: 'string(..8)' } },
  books: {
    fields: { title: 'string(..40)', authorId: '?ref(authors)', shelfId: '?ref(shelves)' },
    unique: [['title', 'authorId']],
    onDelete: { shelfId: 'setNull' },
    links: { fans: 'people' },
  },
  pages: {
    key: ['bookId', 'number'],
    fields: { bookId: 'ref(books)', number: 'int' },
    onDelete: { bookId: 'cascade' },
  },
  people: { fields: { bossId: '?ref(people)' }, onDelete: { bossId: 'setNull' } },
  rings: { fields: { nextId: 'ref(rings)' } },
  tickets: { fields: { note: '?string' } },
}

describe.each(stores)('writes to %s', (kind) => {
  let db: Opened
  beforeAll(async () => {
    db = await open(await freshDatabase(kind), { resources })
  })
  beforeEach(async () => {
    for (const name of ['books', 'authors', 'shelves', 'people']) await db.remove(name)
  })

  test('empty writes succeed and change nothing', async () => {
    const [author] = await db.insert('authors', { name: 'Ada' })
    expect(await db.insert('authors')).toEqual([])
    expect(await db.update('authors', { id: author.id }, {})).toEqual(author)
    expect(await db.update('authors', { id: author.id }, author)).toEqual(author)
    expect(await db.update('authors', { id: -1 }, { name: 'Bo' })).toBeUndefined()
    expect(await db.remove('authors', is('id', 'eq', -1))).toBe(0)
  })

  test('a generated id is never one that was used', async () => {
    const ids = async (...rows) => (await db.insert('tickets', ...rows)).map(({ id }) => id)
    expect(await ids({ id: 0 }, { id: 5 }, { id: 1 })).toEqual([0, 5, 1])
    expect(await ids({})).toEqual([6])
    await db.remove('tickets', is('id', 'eq', 6))
    expect(await ids({}, { id: 50_000 }, {}, { note: 'a' }, { note: 'b' })).toEqual([
      7, 50_000, 50_001, 50_002, 50_003,
    ])
    await db.store.transaction((tx) => tx.bulkInsert(db.tables.tickets, [{ id: 60_000 }]))
    expect(await ids({ id: 2 }, {})).toEqual([2, 60_001])
  })

  test('a counter that passes 2^53 rounds no id', async () => {
    await db.insert('tickets', { id: Number.MAX_SAFE_INTEGER })
    expect(await db.insert('tickets', { note: 'a' }, { note: 'b' })).toEqual([
      { id: '9007199254740992', note: 'a' },
      { id: '9007199254740993', note: 'b' },
    ])
  })

  test('thousands of rows come back in order, each with its own id', async () => {
    const names = Array.from({ length: 2500 }, (_, index) => `n${(index * 7919) % 2500}`)
    const rows = await db.insert('authors', ...names.map((name) => ({ name })))
    expect(rows.map(({ name }) => name)).toEqual(names)
    expect(await db.select('authors')).toEqual(rows)
  })

  test('a duplicate names its fields and its row, and nothing is stored', async () => {
    const rows = Array.from({ length: 1500 }, (_, index) => ({ name: `n${index === 1234 ? 3 : index}` }))
    const refused = { kind: 'duplicate', resource: 'authors', fields: ['name'], row: 1234 }
    await expect(db.insert('authors', ...rows)).rejects.toMatchObject(refused)
    expect(await db.store.count(db.tables.authors, [])).toBe(0)
    await expect(db.insert('shelves', { code: 'a/b' }, { code: 'a/b' })).rejects.toMatchObject({
      fields: ['code'],
    })
  })

  test('a unique group holds in updates too, and not where a part is null', async () => {
    const [{ id: authorId }] = await db.insert('authors', { name: 'Ada' })
    const [, book] = await db.insert('books', { title: 'A', authorId }, { title: 'A' }, { title: 'A' })
    const refused = { kind: 'duplicate', fields: ['title', 'authorId'] }
    await expect(db.update('books', { id: book.id }, { authorId })).rejects.toMatchObject(refused)
  })

  test('a ref to no row names its field', async () => {
    const [{ id: authorId }] = await db.insert('authors', { name: 'Ada' })
    const refused = { kind: 'missing_ref', fields: ['shelfId'] }
    const inserting = db.insert('books', { title: 'A' }, { title: 'B', authorId, shelfId: 'none' })
    await expect(inserting).rejects.toMatchObject({ ...refused, row: 1 })
    const [{ id }] = await db.insert('books', { title: 'A' })
    await expect(db.update('books', { id }, { shelfId: 'none' })).rejects.toMatchObject(refused)
    await expect(db.update('books', { id }, { title: null })).rejects.toMatchObject({ fields: ['title'] })
  })

  test('rows of one insert may refer to each other in any order', async () => {
    const people = [
      { id: 1, bossId: 3 },
      { id: 2, bossId: 2 },
      { id: 3, bossId: 1 },
    ]
    expect(await db.insert('people', ...people)).toEqual(people)
    const rings = [
      { id: 1, nextId: 2 },
      { id: 2, nextId: 1 },
    ]
    await db.store.transaction((tx) => tx.bulkInsert(db.tables.rings, rings))
    expect(await db.select('rings')).toEqual(rings)
  })

  test('a delete follows each onDelete', async () => {
    const [author] = await db.insert('authors', { name: 'Ada' })
    await db.insert('shelves', { code: 'v2.1' })
    const [book] = await db.insert('books', { title: 'A', authorId: author.id, shelfId: 'v2.1' })
    const pages = [2, 1].map((number) => ({ bookId: book.id, number }))
    expect(await db.insert('pages', ...pages)).toEqual(pages)
    await expect(db.remove('authors')).rejects.toMatchObject({ kind: 'in_use' })
    await expect(db.update('authors', author, { id: -5 })).rejects.toMatchObject({ kind: 'in_use' })
    expect(await db.remove('shelves')).toBe(1)
    expect(await db.pluck('books', 'shelfId')).toEqual([null])
    expect(await db.remove('books', { relation: 'author', where: [is('name', 'eq', 'Ada')] })).toBe(1)
    expect(await db.select('pages')).toEqual([])
  })

  test('a delete may choose its rows through their own table', async () => {
    await db.insert('people', { id: 1 }, { id: 2, bossId: 1 })
    expect(await db.remove('people', { relation: 'boss', where: [] })).toBe(1)
    expect(await db.pluck('people', 'id')).toEqual([1])
  })

  test('links are read and filtered through their join table', async () => {
    const fans = db.tables.books.relations.get('fans')
    const { table, from, to } = fans.through
    const books = await db.insert('books', { title: 'A' }, { title: 'B' }, { title: 'C' })
    const [a, b, c] = books.map(({ id }) => id)
    await db.insert('people', { id: 1 }, { id: 2 })
    const links = [
      [b, 2],
      [a, 1],
      [a, 2],
      [c, 1],
    ].map(([book, fan]) => ({ [from.name]: book, [to.name]: fan }))
    await db.store.transaction((tx) => tx.insert(table, links))
    const linked = await db.store.selectLinked(fans, [a, b], { where: [], sort: by('-id') })
    expect(linked.map(({ key, row }) => [key, row.id])).toEqual([
      [a, 2],
      [b, 2],
      [a, 1],
    ])
    expect(await db.pluck('books', 'title', { relation: 'fans', where: [is('id', 'eq', 1)] })).toEqual([
      'A',
      'C',
    ])
  })

  test('a row that was handed out can be changed without harm', async () => {
    const [row] = await db.insert('authors', { name: 'Ada' })
    row.name = 'changed'
    const [read] = await db.select('authors')
    read.name = 'changed'
    expect(await db.pluck('authors', 'name')).toEqual(['Ada'])
  })
})
