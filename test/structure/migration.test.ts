import { describe, expect, test } from 'vitest'
import { migrateDatabase } from '../../src/migration/migrate-database.ts'
import { createModel } from '../../src/rest/model.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { filled, migrate, read, snapshot, start, withStore } from './support.ts'

const books = (fields, more = {}) => ({ books: { fields, ...more } })
const titles = { books: [{ title: 'Dune' }, { title: 'Emma' }] }

async function expectRefused(database, attempt, ...parts) {
  const before = await snapshot(database)
  const error = await attempt().then(
    () => new Error('It went through.'),
    (refusal) => refusal,
  )
  for (const part of [...parts, 'Nothing was changed']) expect(error.message).toContain(part)
  expect(await snapshot(database)).toEqual(before)
}

describe.each(databases)('on %s', (kind) => {
  test('a second run has nothing to do, whatever the types and names', async () => {
    const long = 'x'.repeat(60)
    const resources = {
      'a "b".c`?': {
        key: ['group', 'List Price'],
        timestamps: true,
        fields: {
          group: 'string',
          'List Price': 'decimal(10,2)',
          'a.b?': { c: 'int' },
          u: '?uuid',
          b: '?bytes',
          d: '?decimal',
          [`${long}1`]: 'string',
          [`${long}2`]: 'string(..20)',
          on: 'bool = false',
        },
        unique: [[`${long}1`, `${long}2`], 'u', 'b'],
        index: [`${long}1`, ['List Price', `${long}2`], ['on', 'd']],
      },
      tags: {
        key: 'name',
        fields: { name: 'string', parent: '?ref(tags)', note: 'string' },
        index: ['note'],
        links: { tags: 'tags' },
      },
    }
    const database = await freshDatabase(kind)
    expect((await migrate(database, resources)).steps).toContain('create table tags')
    expect(await migrate(database, resources)).toEqual({ steps: [], warnings: [] })
  })

  test('a table can have many columns of short text', async () => {
    const names = Array.from({ length: 100 }, (_, place) => `c${place}`)
    const each = (value) => Object.fromEntries(names.map((name) => [name, value]))
    const row = each('😀'.repeat(60))
    const resources = books(each('string(..60)'), { key: 'c0' })
    expect(await read(await filled(kind, resources, { books: [row] }), resources, 'books')).toEqual([row])
  })

  test('stored rows get the default of a new field, and an older instance can still write', async () => {
    const old = books({ title: 'string' })
    const database = await filled(kind, old, titles)
    const added = {
      note: ['?string', null],
      text: [String.raw`string = "it's \\ ? 😀"`, "it's \\ ? 😀"],
      stock: ['int = -3', -3],
      big: ['bigint = 9007199254740993', '9007199254740993'],
      price: ['decimal(6,2) = 1.5', '1.50'],
      live: ['bool = true', true],
      at: ['datetime = 2024-03-10T01:02:03.5Z', '2024-03-10T01:02:03.5Z'],
      raw: ['bytes = "AP8="', 'AP8='],
      tags: ['set<string> = ["a"]', ['a']],
    }
    const part = (place) =>
      Object.fromEntries(Object.entries(added).map(([name, both]) => [name, both[place]]))
    const next = books({ title: 'string', ...part(0) }, { timestamps: true })
    await start(database, old, async ({ add }) => {
      await start(database, next)
      await add('books', { title: 'Late' })
    })
    const stamp = expect.stringMatching(/^20\d\d-.*Z$/)
    expect(await read(database, next, 'books')).toEqual(
      ['Dune', 'Emma', 'Late'].map((title, place) => ({
        id: place + 1,
        title,
        ...part(1),
        createdAt: stamp,
        updatedAt: stamp,
      })),
    )
  })

  test('a changed parent keeps its children, foreign keys and counter', async () => {
    const library = (fields, more = {}) => ({
      authors: { fields, ...more },
      ...books({ authorId: 'ref(authors)' }, { onDelete: { authorId: 'cascade' } }),
    })
    const old = library({ name: 'string(..5)', age: 'int' }, { unique: ['name'] })
    const database = await filled(kind, old, {
      authors: [
        { name: 'Ada', age: 1 },
        { name: 'Bo', age: 2 },
        { name: 'Gone', age: 3 },
      ],
      books: [{ authorId: 1 }, { authorId: 2 }],
    })
    await start(database, old, ({ remove }) => remove('authors', 'id', 3))
    const next = library(
      { fullName: '?string(..400)', age: 'decimal(5,1)' },
      { unique: ['fullName'], renamed: { fullName: 'name' } },
    )
    expect((await migrate(database, next)).steps).toContain('rename column authors.name to fullName')
    await start(database, next, async ({ list, add, remove }) => {
      expect(await list('authors')).toEqual([
        { id: 1, fullName: 'Ada', age: '1.0' },
        { id: 2, fullName: 'Bo', age: '2.0' },
      ])
      expect(await add('authors', { fullName: 'n'.repeat(400), age: 1 })).toMatchObject([{ id: 4 }])
      await expect(add('authors', { fullName: 'Ada', age: 1 })).rejects.toMatchObject({ kind: 'duplicate' })
      await expect(add('books', { authorId: 9 })).rejects.toMatchObject({ kind: 'missing_ref' })
      await remove('authors', 'id', 1)
      expect(await list('books')).toEqual([{ id: 2, authorId: 2 }])
    })
  })

  test('a start leaves renames to the command, where other machines may share the database', async () => {
    const database = await filled(kind, books({ title: 'string' }), titles)
    const next = books({ name: 'string' }, { renamed: { name: 'title' } })
    if (kind !== 'sqlite') {
      await expectRefused(
        database,
        () => start(database, next),
        'rename column books.title to name',
        'kairos migrate',
      )
      await migrate(database, next)
    }
    expect(await read(database, next, 'books')).toEqual([
      { id: 1, name: 'Dune' },
      { id: 2, name: 'Emma' },
    ])
  })

  test('a new `table` or `columns` renames, and links follow', async () => {
    const shelves = { key: 'code', fields: { code: 'string(..8)' } }
    const old = { ...books({ title: 'string' }, { links: { shelves: 'shelves' } }), shelves }
    const database = await filled(kind, old, {
      ...titles,
      shelves: [{ code: 'A' }],
      books_shelves: [{ books_id: 2, shelves_id: 'A' }],
    })
    const next = { ...old, books: { ...old.books, table: 'volumes', columns: { title: 'name' } } }
    await migrate(database, next)
    expect(await read(database, next, 'books')).toMatchObject(titles.books)
    expect(await read(database, next, 'shelves_volumes')).toEqual([{ volumes_id: 2, shelves_id: 'A' }])
  })

  test('a key changes its type together with the refs to it', async () => {
    const shop = (code) => ({ kinds: { key: 'code', fields: { code } }, ...books({ kind: 'ref(kinds)' }) })
    const database = await filled(kind, shop('int'), { kinds: [{ code: 7 }], books: [{ kind: 7 }] })
    await start(database, shop('string(..4)'))
    await start(database, shop('string(..40)'), async ({ list, add }) => {
      expect(await list('books')).toEqual([{ id: 1, kind: '7' }])
      await expect(add('books', { kind: '8' })).rejects.toMatchObject({ kind: 'missing_ref' })
      await expect(add('kinds', { code: '7' })).rejects.toMatchObject({ kind: 'duplicate' })
    })
  })

  test('the key moves to another field, and back to a counter', async () => {
    const counted = books({ title: 'string' })
    const database = await filled(kind, counted, titles)
    const byTitle = books({ title: 'string' }, { key: 'title' })
    await expectRefused(database, () => start(database, byTitle), 'books.id', '--allow-data-loss')
    await migrate(database, byTitle, { allowDataLoss: true })
    expect(await read(database, byTitle, 'books')).toEqual(titles.books)
    expect(await start(database, counted, ({ add }) => add('books', { title: 'Dune' }))).toEqual([
      { id: 3, title: 'Dune' },
    ])
    await start(database, books({ id: 'int', title: 'string' }, { key: ['id', 'title'] }), ({ add }) =>
      add('books', { id: 3, title: 'Twin' }),
    )
  })

  test('a key that clients chose starts to count after the highest', async () => {
    const database = await filled(kind, books({ id: 'int' }, { key: 'id' }), {
      books: [{ id: 0 }, { id: 41 }],
    })
    await start(database, books({ id: 'int' }), async ({ add, list }) => {
      await add('books', {})
      expect(await list('books')).toEqual([{ id: 0 }, { id: 41 }, { id: 42 }])
    })
  })

  test('a counter can be a bigint, and can become text', async () => {
    const tree = (id) => books({ id, parentId: '?ref(books)' })
    const database = await filled(kind, tree('bigint'), { books: [{ id: '9007199254740993' }] })
    const rows = [
      { id: '9007199254740993', parentId: null },
      { id: '9007199254740994', parentId: '9007199254740993' },
    ]
    await start(database, tree('bigint'), ({ add }) => add('books', { parentId: rows[0].id }))
    await expectRefused(database, () => start(database, tree('int')), 'books.id', '2 rows')
    expect(await read(database, tree('string'), 'books')).toEqual(rows)
  })

  test('each refusal names the step, the rows and the way on, and changes nothing', async () => {
    const fields = { title: 'string', year: '?int', status: 'enum(draft|live)', price: 'decimal(6,2)' }
    const database = await filled(kind, books(fields), {
      books: [
        { title: 'Dune', year: 1965, status: 'draft', price: '1.25' },
        { title: 'Dune', status: 'live', price: '1.50' },
        { title: '007', status: 'live', price: '100' },
      ],
    })
    const { price: _, ...fewer } = fields
    for (const [resources, ...parts] of [
      [books({ ...fields, isbn: 'string' }), 'add column books.isbn', '3 rows', 'default'],
      [books({ ...fields, year: 'int' }), 'books.year', '2 rows', 'optional'],
      [books({ ...fields, title: 'string(..3)' }), 'books.title', '2 rows'],
      [books({ ...fields, title: 'int' }), 'from string to int', '3 rows'],
      [books({ ...fields, year: '?int(2000..)' }), 'books.year', '1 row '],
      [books({ ...fields, status: 'enum(draft|gone)' }), 'books.status', '2 rows'],
      [books({ ...fields, price: 'decimal(6,1)' }), 'decimal(6,1)', '1 row '],
      [books({ ...fields, price: 'decimal(4,2)' }), 'decimal(4,2)', '1 row '],
      [books(fields, { unique: ['title'] }), 'unique index on books (title)', '2 rows', 'duplicates'],
      [books({ ...fields, code: 'int = 1' }, { unique: ['code'] }), 'unique index', '3 rows'],
      [books({ ...fields, year: '?ref(books)' }), 'foreign key', '1 row '],
      [
        books({ ...fewer, cost: '?decimal' }),
        'drop column books.price',
        '3 rows',
        '--allow-data-loss',
        'renamed: { cost: price }',
      ],
      [{}, 'drop table books', '3 rows', '--allow-data-loss'],
    ]) {
      const withHarmless = { ...resources, others: { fields: { name: 'string' } } }
      await expectRefused(database, () => migrate(database, withHarmless), ...parts)
    }
    const narrow = books({ ...fields, title: 'string(..3)' })
    await expectRefused(database, () => migrate(database, narrow, { allowDataLoss: true }), '2 rows')
    await migrate(database, books({ ...fields, title: 'string(..4)', status: 'enum(live|draft|gone)' }))
  })

  test('values are checked on every page of a large table', async () => {
    const rows = Array.from({ length: 10_050 }, (_, place) => ({ n: place % 1000 }))
    const database = await filled(kind, books({ n: 'int' }), { books: rows })
    await expect(migrate(database, books({ n: 'int(1..)' }))).rejects.toThrow('in 11 rows')
  })

  test('a start only warns of what the file no longer names, as long as writes work', async () => {
    const fields = { title: 'string', note: '?string', code: 'int = 1', shelfId: '?ref(shelves)' }
    const old = { ...books(fields, { unique: [['title', 'code']] }), shelves: { fields: { name: 'string' } } }
    const database = await filled(kind, old, { books: [{ title: 'Dune', note: 'kept' }] })
    await runSql(database, 'CREATE TABLE theirs (n int)')
    const next = books({ title: 'string' })
    await start(database, next, ({ add }) => add('books', { title: 'Dune' }))
    expect((await start(database, next)).join()).toMatch(
      /table shelves.*column books\.note.*column books\.code/,
    )
    expect(await runSql(database, 'SELECT note FROM books WHERE id = 1')).toEqual([{ note: 'kept' }])
    await expectRefused(database, () => start(database, books({ note: '?string' })), 'books.title', '2 rows')

    const before = await snapshot(database)
    const planned = await migrate(database, next, { allowDataLoss: true, dryRun: true })
    expect(await snapshot(database)).toEqual(before)
    expect(await migrate(database, next, { allowDataLoss: true })).toEqual(planned)
    expect(await start(database, next)).toEqual([])
    const names = (await snapshot(database)).map(({ name }) => name)
    expect(names.filter((name) => !name.startsWith('_kairos_'))).toEqual(['books', 'theirs'])
  })

  test('a rename that comes after its new column is refused, not passed over', async () => {
    const database = await filled(kind, books({ title: '?string' }), titles)
    await start(database, books({ name: '?string' }))
    const late = books({ name: '?string' }, { renamed: { name: 'title' } })
    await expectRefused(database, () => migrate(database, late, { allowDataLoss: true }), 'both exist')
  })

  test('uniques and onDelete follow the file both ways', async () => {
    const tree = (more) => books({ title: 'string', parentId: '?ref(books)' }, more)
    const database = await filled(kind, tree({}), {
      books: [{ title: 'a' }, { title: 'A' }, { title: 'a ', parentId: 1 }],
    })
    await start(database, tree({ unique: ['title', 'parentId'] }), async ({ add, remove }) => {
      await expect(add('books', { title: 'a' })).rejects.toMatchObject({ kind: 'duplicate' })
      await expect(remove('books', 'id', 1)).rejects.toMatchObject({ kind: 'in_use' })
    })
    await start(database, tree({ onDelete: { parentId: 'setNull' } }), async ({ add, remove, list }) => {
      await add('books', { title: 'A' }, { title: 'x'.repeat(2000) })
      await remove('books', 'id', 1)
      expect((await list('books')).map(({ parentId }) => parentId)).toEqual([null, null, null, null])
    })
  })

  test("two API files with different names leave each other's tables alone", async () => {
    const database = await freshDatabase(kind)
    const [shop, blog] = ['shop', 'blog'].map((name) => ({
      name,
      database,
      resources: books({ title: 'string' }, { table: name }),
    }))
    await withStore(shop, ({ add }) => add('books', ...titles.books))
    expect((await migrateDatabase(createModel(blog), { allowDataLoss: true })).steps).toEqual([
      'create table blog',
    ])
    expect(
      await withStore(shop, async ({ list, warnings }) => [warnings, await list('books')]),
    ).toMatchObject([[], titles.books])
  })

  test('instances that start together migrate once', async () => {
    const database = await freshDatabase(kind)
    for (const resources of [
      books({ n: 'int' }),
      books({ n: 'json', note: '?string' }, { index: ['note'] }),
    ]) {
      const runs = await Promise.all([1, 2, 3, 4].map(() => migrate(database, resources, { onStart: true })))
      expect(runs.filter(({ steps }) => steps.length > 0)).toHaveLength(1)
    }
  })

  test('with `migrate: false` it only checks', async () => {
    const database = await freshDatabase(kind)
    await runSql(database, 'CREATE TABLE books (id int PRIMARY KEY, title varchar(9), code int NOT NULL)')
    const check = (resources) =>
      withStore({ database, migrate: false, resources }, ({ warnings }) => warnings)
    const keyed = (fields) => books({ id: 'int', ...fields }, { key: 'id' })
    await expectRefused(database, () => check(keyed({ titel: '?string' })), 'no column books.titel')
    await expectRefused(database, () => check(keyed({ title: '?int' })), 'books.title is')
    await expectRefused(database, () => check({ shelves: { fields: { n: 'int' } } }), 'no table shelves')
    expect(await check(keyed({ title: '?string' }))).toEqual([
      expect.stringContaining('books.code needs a value'),
    ])
    expect(await snapshot(database)).toHaveLength(1)
  })
})
