import { describe, expect, test } from 'vitest'
import { openStructure } from '../../src/migration/open-structure.ts'
import { migrateOrCheck } from '../../src/migration/prepare.ts'
import { createModel } from '../../src/rest/model.ts'
import { databases, openSession } from '../support/databases.ts'
import { filled, migrate, read, snapshot } from './support.ts'

const old = {
  kinds: { key: 'code', fields: { code: 'int' } },
  books: { fields: { title: 'string', note: 'string', kind: 'ref(kinds)' } },
}
const next = {
  kinds: { key: 'code', fields: { code: 'string(..4)' } },
  books: {
    fields: { name: 'string', note: 'json', kind: 'ref(kinds)', stock: 'int = 3' },
    renamed: { name: 'title' },
    unique: ['name'],
    links: { similar: 'books' },
  },
}

/** Migrates on a connection that is lost before its write number `last`. Tells whether it came to that. */
async function interrupted(database, last) {
  const session = await openSession(database)
  let writes = 0
  const query = (sql, parameters) => {
    if (writes >= last || (/^(ALTER|CREATE|DROP|INSERT|UPDATE)/.test(sql) && ++writes === last)) {
      return Promise.reject(new Error('The connection is lost.'))
    }
    return session.query(sql, parameters)
  }
  const model = createModel({ database, resources: next })
  const structure = await openStructure(database, { ...session, query })
  await migrateOrCheck(model, structure, {})
    .catch(() => {})
    .finally(session.close)
  return writes === last
}

describe.each(databases)('on %s', (kind) => {
  test('a migration that is cut off at any statement ends the same when it is run again', async () => {
    const fresh = () =>
      filled(kind, old, { kinds: [{ code: 7 }], books: [{ title: 'Dune', note: '"a"', kind: 7 }] })
    let database = await fresh()
    const before = await snapshot(database)
    const whole = await fresh()
    await migrate(whole, next)
    const after = await snapshot(whole)
    expect(await read(whole, next, 'books')).toEqual([
      { id: 1, name: 'Dune', note: '"a"', kind: '7', stock: 3 },
    ])

    let last = 1
    for (; await interrupted(database, last); last++) {
      if (kind !== 'mysql') {
        expect(await snapshot(database)).toEqual(before)
        continue
      }
      await migrate(database, next)
      const unnamed = (tables) =>
        tables.map((table) => ({
          ...table,
          foreignKeys: table.foreignKeys.map(({ name: _, ...key }) => key),
        }))
      expect(unnamed(await snapshot(database))).toEqual(unnamed(after))
      database = await fresh()
    }
    expect(last).toBeGreaterThan(10)
    expect(await snapshot(database)).toEqual(after)
  })
})
