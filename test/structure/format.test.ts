import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { readYaml } from '../../src/formats/yaml/read.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { isMariaDb, snapshot, start, statementsOf, withStore } from './support.ts'

// The fixtures are what version 1 wrote. They never change: a later format gets new ones beside them.
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')
const { resources } = readYaml(fixture('format-1.yaml'))

const author = { id: '0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b', name: 'Мост 😀' }
const books = [
  {
    id: 1,
    title: 'It\'s "Dune"',
    authorId: author.id,
    pages: 9007199254740991,
    serial: '-9007199254740993',
    weight: 0.1,
    price: '0.90',
    ratio: '12345678901234567890.0123456789',
    inPrint: true,
    status: 'published',
    published: '1965-08-01',
    cover: 'AP8Q',
    tags: ['a', 'b'],
    extra: { z: [1, null], a: 'text' },
    createdAt: '2024-03-10T01:02:03.000456Z',
    updatedAt: '2024-03-10T01:02:04Z',
  },
  {
    id: 2,
    title: '',
    authorId: null,
    pages: 0,
    serial: '0',
    weight: -2,
    price: '-10.00',
    ratio: null,
    inPrint: false,
    status: 'draft',
    published: null,
    cover: null,
    tags: [],
    extra: null,
    createdAt: '2024-03-10T00:00:00Z',
    updatedAt: '2024-03-10T00:00:00Z',
  },
]

async function restored(kind) {
  const database = await freshDatabase(kind)
  let script = fixture(`format-1.${kind}.sql`)
  // The fixture is from MariaDB. MySQL has another binary collation, and needs brackets around a default of long text.
  if (kind === 'mysql' && !(await isMariaDb(kind))) {
    script = script
      .replaceAll('utf8mb4_nopad_bin', 'utf8mb4_0900_bin')
      .replace(/(longtext .*DEFAULT )('[^']*')/g, '$1($2)')
  }
  await runSql(database, ...statementsOf(script))
  return database
}

describe.each(databases)('on %s', (kind) => {
  test('a database of format version 1 opens with every value', async () => {
    await start(await restored(kind), resources, async ({ list, add, warnings }) => {
      expect(warnings).toEqual([])
      expect(await list('authors')).toEqual([author])
      expect(await list('books')).toEqual(books)
      expect(await list('shelves')).toEqual([{ code: 'A/1' }])
      expect(await list('books_shelves')).toEqual([{ books_id: 1, shelves_id: 'A/1' }])
      // Book 3 was deleted.
      expect(await add('books', { ...books[1], id: undefined })).toMatchObject([{ id: 4 }])
    })
  })

  test('a newer format is refused, and left as it is', async () => {
    const database = await restored(kind)
    await runSql(database, 'UPDATE _kairos_structure SET format_version = 2')
    const before = await snapshot(database)
    for (const migrate of [true, false]) {
      await expect(withStore({ database, migrate, resources }, () => {})).rejects.toThrow(
        /version 2.*Upgrade/,
      )
    }
    expect(await snapshot(database)).toEqual(before)
  })
})
