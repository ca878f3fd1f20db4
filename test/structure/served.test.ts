import { describe, expect, test } from 'vitest'
import { databases } from '../support/databases.ts'
import { served, start, withStore } from './support.ts'

describe.each(databases)('on %s', (kind) => {
  test('a check that fails is blamed on the field that it is about', async () => {
    const { post } = await served(
      kind,
      `CREATE TABLE items (id int PRIMARY KEY, items int, price int CHECK (price > 0), unit_price int CHECK (unit_price > 0),
        size int, CONSTRAINT sane CHECK (size < 9))`,
    )
    const blamed = async (row) => {
      const { status, body } = await post('/items', { id: 1, ...row })
      return [status, ...body.errors.map(({ pointer }) => pointer)]
    }
    expect(await blamed({ price: 0 })).toEqual([422, '/price'])
    expect(await blamed({ unit_price: 0 })).toEqual([422, '/unit_price'])
    expect(await blamed({ size: 9 })).toEqual([422, ''])
  })
})

test.each(['REPLACE', 'IGNORE'])('ON CONFLICT %s in SQLite loses no row', async (way) => {
  const { get, post, patch } = await served(
    'sqlite',
    `CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT UNIQUE ON CONFLICT ${way})`,
    "INSERT INTO tags VALUES (1, 'a'), (2, 'b')",
  )
  const before = (await get('/tags')).body
  expect((await post('/tags', { name: 'a' })).status).toBe(409)
  expect((await post('/tags', [{ name: 'c' }, { name: 'a' }])).status).toBe(409)
  expect((await patch('/tags/2', { name: 'a' })).status).toBe(409)
  expect((await get('/tags')).body).toEqual(before)
})

describe.runIf(databases.includes('mysql'))('on mysql', () => {
  test('a table that cannot undo a write takes none', async () => {
    const {
      database,
      definition,
      warnings,
      unchecked: { get, post },
    } = await served(
      'mysql',
      'CREATE TABLE tags (id int AUTO_INCREMENT PRIMARY KEY, name varchar(9) UNIQUE) ENGINE = MyISAM',
    )
    const wayOn = /MyISAM.*ALTER TABLE `tags` ENGINE = InnoDB/
    expect(warnings).toEqual([expect.stringMatching(wayOn)])
    expect((await post('/tags', [{ name: 'a' }, { name: 'a' }])).status).toBe(405)
    await withStore(definition, ({ add }) =>
      expect(add('tags', { id: 1, name: 'a' })).rejects.toMatchObject({ kind: 'read_only' }),
    )
    expect((await get('/tags')).body.data).toEqual([])
    const resources = { tags: { fields: { name: '?string(..9)' } } }
    await expect(start(database, resources)).rejects.toThrow(wayOn)
    await expect(withStore({ database, migrate: false, resources }, () => {})).rejects.toThrow(wayOn)
  })

  test('a broken view is left out, with the cause', async () => {
    const { warnings } = await served(
      'mysql',
      'CREATE TABLE gone (a int)',
      'CREATE VIEW broken AS SELECT a FROM gone',
      'DROP TABLE gone',
    )
    expect(warnings).toEqual([expect.stringMatching(/^broken is left out: .* that is gone/)])
  })
})
