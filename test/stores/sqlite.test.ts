import { existsSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { checkDriverVersion } from '../../src/stores/sql/sqlite/driver.ts'
import { SqliteFile } from '../../src/stores/sql/sqlite/file.ts'
import { freshDatabase, runSql } from '../support/databases.ts'
import { by, holdOpen, is, open, recordingLogger } from './support.ts'

const resources = { notes: { fields: { rank: '?int', price: '?decimal(8,2)' }, index: ['rank', 'price'] } }
const pathOf = (url) => url.slice('sqlite:'.length)
const setting = ({ store }, name) =>
  store.transaction(async (tx) => (await tx.sql([`pragma ${name}`], []))[0][name])

/** A database of somebody else's, with a rollback journal. */
async function existing(...statements) {
  const url = await freshDatabase('sqlite')
  await runSql(url, 'pragma journal_mode = delete', ...statements)
  return url
}

test('a new database is in WAL and fully durable, unless the URL says otherwise', async () => {
  const url = await freshDatabase('sqlite')
  const db = await open(url, { resources })
  expect([await setting(db, 'journal_mode'), await setting(db, 'synchronous')]).toEqual(['wal', 2])
  expect(await setting(await open(`${url}?synchronous=normal`, { resources }), 'synchronous')).toBe(1)
  await expect(open(`${url}?synchronous=off`, { resources })).rejects.toThrow('synchronous=normal')
})

test("somebody else's database keeps its journal mode, and is read during a write", async () => {
  const db = await open(await existing('create table other (a)'), { resources })
  expect(await setting(db, 'journal_mode')).toBe('delete')
  const write = await holdOpen(db.store, (tx) => tx.insert(db.tables.notes, [{}]))
  expect(db.store.count(db.tables.notes, [])).toBe(0)
  await write.finish()
})

test('a missing file is not made under migrate: false, and another kind of file is named', async () => {
  const url = await freshDatabase('sqlite')
  await expect(open(url, { resources, migrate: false })).rejects.toThrow('There is no SQLite database at')
  expect(existsSync(pathOf(url))).toBe(false)
  writeFileSync(pathOf(url), 'just some text, long enough to be taken for a header')
  await expect(open(url, { resources })).rejects.toThrow(/test\.db: file is not a database/)
})

test('better-sqlite3 13 is refused on Node 20', () => {
  expect(() => checkDriverVersion('13.0.3', '20.20.2')).toThrow('better-sqlite3@12')
  checkDriverVersion('13.0.3', '22.0.0')
  checkDriverVersion('12.11.1', '20.20.2')
})

test('writes that come together share commits, and each is stored when it is answered', async () => {
  const logger = recordingLogger()
  const db = await open(await freshDatabase('sqlite'), { resources }, logger)
  const write = async (_, rank) => {
    await db.insert('notes', { rank })
    expect(db.store.count(db.tables.notes, [is('rank', 'eq', rank)])).toBe(1)
  }
  await Promise.all(Array.from({ length: 100 }, write))
  expect(logger.entries.filter(({ sql }) => sql === 'commit').length).toBeLessThan(50)
})

test.each([
  ['a deferred foreign key', 'rank integer references notes deferrable initially deferred'],
  ['a constraint that rolls back', 'rank integer unique on conflict rollback'],
])('%s fails only the write that breaks it', async (_, column) => {
  const url = await existing(`create table notes (id integer primary key, ${column})`)
  const db = await open(url, { resources: { notes: { fields: { rank: '?int' } } }, migrate: false })
  const writes = [
    db.insert('notes', {}),
    db.insert('notes', { rank: 99 }, { rank: 99 }),
    db.insert('notes', {}),
  ]
  const outcomes = await Promise.allSettled(writes)
  expect(outcomes.map(({ reason }) => reason?.name)).toEqual([undefined, 'StoreError', undefined])
  expect(await db.pluck('notes', 'rank')).toEqual([null, null])
})

test('a lock of another connection is waited for without stalling the process', async () => {
  const url = await freshDatabase('sqlite')
  const logger = recordingLogger()
  const [one, other] = [await open(url, { resources }), await open(url, { resources }, logger)]
  const first = await holdOpen(one.store, (tx) => tx.insert(one.tables.notes, [{ rank: 1 }]))
  const second = other.insert('notes', { rank: 2 })
  // A statement is logged just before its first attempt, so this one has met the lock and got no further.
  await expect.poll(() => logger.entries, { timeout: 30_000 }).toEqual([{ sql: 'begin immediate' }])
  expect(await other.pluck('notes', 'rank')).toEqual([])
  await first.finish()
  await second
  expect(await one.pluck('notes', 'rank')).toEqual([1, 2])
})

test('lists of any length share one statement, and the cache of statements is bounded', async () => {
  const logger = recordingLogger()
  const url = await freshDatabase('sqlite')
  const db = await open(url, { resources }, logger)
  for (let length = 2; length < 100; length++)
    await db.pluck('notes', 'id', is('id', 'in', Array(length).fill(1)))
  expect(new Set(logger.entries.map(({ sql }) => sql)).size).toBe(1)

  const connection = await new SqliteFile(url).connect({ create: false })
  for (let number = 0; number < 1000; number++) connection.rows(`select ${number}`, [])
  expect(connection.cachedStatements).toBeLessThan(300)
  connection.close()
})

test.each(['id', 'rank', '-rank', 'price'])('a later page by %s seeks, and scans no table', async (sort) => {
  const logger = recordingLogger()
  const url = await freshDatabase('sqlite')
  const db = await open(url, { resources }, logger)
  await db.select('notes', { sort: by(sort), limit: 50, after: { id: 5, rank: 5, price: '5.00' } })
  const plan = await runSql(url, `explain query plan ${logger.entries.at(-1).sql.replaceAll('?', '5')}`)
  // The last step reads the pages that were taken from each range, under the table's name.
  const reads = plan.map(({ detail }) => detail).filter((step) => /^(SEARCH|SCAN) notes/.test(step))
  expect(reads[0]).toMatch(/^SEARCH/)
  expect(reads.slice(0, -1).filter((step) => step.startsWith('SCAN'))).toEqual([])
})
