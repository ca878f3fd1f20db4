import { describe, expect, test } from 'vitest'
import { migrateDatabase } from '../../src/migration/migrate-database.ts'
import { createModel } from '../../src/rest/model.ts'
import { startApi } from '../support/api.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { filled, migrate, snapshot, start, withStore } from './support.ts'

const linked = (name, more = {}) => ({
  tags: { fields: { word: 'string' } },
  topics: { fields: { title: 'string' }, links: { [name]: 'tags' }, ...more },
})

describe.each(databases)('on %s', (kind) => {
  test('with no record, stored values are checked against the file', async () => {
    const books = (status, pages, size) => ({ books: { fields: { status, pages, size } } })
    const resources = books('enum(a|b)', 'int', { width: 'int' })
    const database = await filled(kind, resources, { books: [{ status: 'b', pages: 0, size: { width: 1 } }] })
    await runSql(database, 'DROP TABLE _kairos_structure')
    const before = await snapshot(database)
    await expect(start(database, books('enum(a|c)', 'int(1..)', { height: 'int' }))).rejects.toThrow(
      /books.status: the value in 1 row.*books.pages: the value in 1 row.*books.size: the value in 1 row/s,
    )
    expect(await snapshot(database)).toEqual(before)
    expect(await start(database, resources)).toEqual([])
  })

  test('a renamed link keeps its rows', async () => {
    const { database, post, put } = await startApi({ resources: linked('tags') }, kind)
    await post('/tags', [{ word: 'a' }, { word: 'b' }])
    await post('/topics', { title: 'One' })
    await put('/topics/1/tags/2')
    await expect(migrate(database, linked('labels'))).rejects.toThrow(/1 row would be lost.*"renamed"/)
    for (const [before, name] of [
      ['tags', 'labels'],
      ['labels', 'tags'],
    ]) {
      const resources = linked(name, { renamed: { [name]: before } })
      await migrate(database, resources)
      expect((await migrate(database, resources)).steps).toEqual([])
      const { get } = await startApi({ resources }, kind, { database })
      expect((await get(`/topics/1/${name}`)).body.data).toEqual([{ id: 2, word: 'b' }])
    }
  })

  test('a rename of a link that comes too late is refused', async () => {
    const database = await filled(kind, linked('tags'))
    await start(database, linked('labels'))
    await expect(migrate(database, linked('labels', { renamed: { labels: 'tags' } }))).rejects.toThrow(
      'both exist',
    )
  })

  test("someone's table that has the name of a join table is left alone", async () => {
    const database = await freshDatabase(kind)
    await runSql(database, 'CREATE TABLE topics_labels (note int)')
    const before = await snapshot(database)
    await expect(start(database, linked('labels'))).rejects.toThrow(/topics_labels.*another name/)
    expect(await snapshot(database)).toEqual(before)
  })

  test('a resource with a new name is told how to keep its rows', async () => {
    const fields = { title: 'string' }
    const database = await filled(kind, { books: { fields } }, { books: [{ title: 'Emma' }] })
    expect(await start(database, { volumes: { fields } })).toEqual([
      expect.stringContaining('"table: books"'),
    ])
    const rows = await start(database, { volumes: { table: 'books', fields } }, ({ list }) => list('volumes'))
    expect(rows).toEqual([{ id: 1, title: 'Emma' }])
  })

  test('files that share a database and have no names are told to take some', async () => {
    const database = await filled(kind, { shop: { fields: { a: 'int' } } })
    await expect(migrate(database, { blog: { fields: { a: 'int' } } })).rejects.toThrow(
      'give each file a "name"',
    )
  })

  test("files that share a database neither drop nor rewrite each other's", async () => {
    const database = await freshDatabase(kind)
    const files = ['shop', 'blog'].map((name) => ({
      name,
      database,
      resources: { [name]: { fields: { a: 'int' } } },
    }))
    for (const file of files) await withStore(file, () => {})
    const before = await snapshot(database)
    for (const file of files) {
      await migrateDatabase(createModel(file), { allowDataLoss: true })
      expect(await snapshot(database)).toEqual(before)
    }
  })
})
