import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { databases, freshDatabase, stores } from '../support/databases.ts'
import { holdOpen, is, type Opened, open, recordingLogger } from './support.ts'

const resources = { counters: { key: 'name', fields: { name: 'string(..20)', value: 'int' } } }
const row = (name, value = 0) => ({ name, value })

/** Finds the inserts into this test's table that the server has begun and cannot finish. */
const BLOCKED_INSERTS = {
  postgres: `select pid from pg_locks
    where relation = 'counters'::regclass and mode = 'RowExclusiveLock' and pg_blocking_pids(pid) <> '{}'`,
  mysql: "select id from information_schema.processlist where db = database() and info like 'insert %'",
}

/** With a pool of three, one write runs at a time, as in the other stores. */
async function oneWriter(kind) {
  const url = await freshDatabase(kind)
  return url.includes('://') ? `${url}${url.includes('?') ? '&' : '?'}pool=3` : url
}

describe.each(stores.includes('sqlite') ? [...stores, 'sqlite::memory:'] : stores)(
  'transactions in %s',
  (kind) => {
    let db: Opened
    let counters: Opened['tables'][string]
    const names = () => db.pluck('counters', 'name')
    beforeAll(async () => {
      db = await open(kind.includes(':') ? kind : await freshDatabase(kind), { resources })
      counters = db.tables.counters
    })
    beforeEach(() => db.remove('counters'))

    test('a read neither sees an open write nor waits for it', async () => {
      await db.insert('counters', row('kept'), row('changed'))
      const write = await holdOpen(db.store, async (tx) => {
        await tx.insert(counters, [row('new')])
        await tx.update(counters, { name: 'changed' }, { value: 1 })
        await tx.delete(counters, [is('name', 'eq', 'kept')])
        expect(await tx.count(counters, [is('name', 'ne', 'changed')])).toBe(1)
      })
      expect(await db.select('counters')).toEqual([row('changed'), row('kept')])
      expect(await db.pluck('counters', 'value', is('name', 'eq', 'changed'))).toEqual([0])
      await write.finish()
      expect(await db.select('counters')).toEqual([row('changed', 1), row('new')])
    })

    test('of writes side by side, just those that throw are undone', async () => {
      const write = (name) =>
        db.store.transaction(async (tx) => {
          await tx.insert(counters, [row(name)])
          if (name === 'b') throw new Error('no')
        })
      const outcomes = await Promise.allSettled([...'abc'].map(write))
      expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled'])
      expect(await names()).toEqual(['a', 'c'])
    })

    test('savepoints nest, and a duplicate in one leaves the transaction usable', async () => {
      await db.store.transaction(async (tx) => {
        await tx.insert(counters, [row('a')])
        await tx.savepoint(async () => {
          await tx.insert(counters, [row('b')])
          const inner = tx.savepoint(() => tx.insert(counters, [row('lost'), row('a')]))
          await expect(inner).rejects.toMatchObject({ kind: 'duplicate' })
        })
        await tx.insert(counters, [row('c')])
      })
      expect(await names()).toEqual(['a', 'b', 'c'])
    })

    test('a racing insert of the same key waits, and is then a duplicate', async () => {
      const first = await holdOpen(db.store, (tx) => tx.insert(counters, [row('key', 1)]))
      let hasBegun = false
      const second = db.store.transaction(async (tx) => {
        hasBegun = true
        const error = await tx.savepoint(() => tx.insert(counters, [row('key', 2)])).catch((error) => error)
        return [error.kind, await tx.select(counters, { where: [], sort: [] })]
      })
      if (kind in BLOCKED_INSERTS) {
        await expect
          .poll(() => db.store.sql([BLOCKED_INSERTS[kind]], []), { timeout: 30_000 })
          .toHaveLength(1)
      } else {
        // Here a write joins the queue as it is called, and a free queue would start it within a tick.
        await nextTick()
        await nextTick()
        expect(hasBegun).toBe(false)
      }
      await first.finish()
      expect(await second).toEqual(['duplicate', [row('key', 1)]])
    })

    test('selectForUpdate loses no update', async () => {
      await db.insert('counters', row('n'))
      const increment = () =>
        db.store.transaction(async (tx) => {
          const [{ value }] = await tx.selectForUpdate(counters, { where: [is('name', 'eq', 'n')], sort: [] })
          await tx.update(counters, { name: 'n' }, { value: value + 1 })
        })
      await Promise.all(Array.from({ length: 30 }, increment))
      expect(await db.pluck('counters', 'value')).toEqual([30])
    })

    test('calls that are made at once all take effect, and one made too late throws', async () => {
      const late = await db.store.transaction(async (tx) => {
        await Promise.all(['a', 'b'].map((name) => tx.insert(counters, [row(`${name}1`), row(`${name}2`)])))
        return tx
      })
      await expect(async () => late.insert(counters, [row('late')])).rejects.toThrow('has ended')
      expect(await names()).toEqual(['a1', 'a2', 'b1', 'b2'])
    })
  },
)

describe.concurrent.each(stores)('limits in %s', (kind) => {
  test('a full queue of writes refuses at once, and close waits for the rest', async () => {
    const db = await open(await oneWriter(kind), { resources, limits: { queuedWrites: 2 } })
    const first = await holdOpen(db.store, () => {})
    const queued = [db.insert('counters', row('a')), db.insert('counters', row('b'))]
    const refused = { kind: 'busy', message: expect.stringContaining('queuedWrites') }
    await expect(db.insert('counters', row('c'))).rejects.toMatchObject(refused)
    const closing = db.store.close()
    await first.finish()
    expect((await Promise.all(queued)).flat()).toEqual([row('a'), row('b')])
    await closing
    await expect(db.select('counters')).rejects.toMatchObject({ kind: 'unavailable' })
  })

  test('a transaction that takes too long is undone, unless it is untimed', async () => {
    const db = await open(await oneWriter(kind), { resources, limits: { requestSeconds: 1 } })
    const stuck = await holdOpen(db.store, (tx) => tx.insert(db.tables.counters, [row('stuck')]))
    await expect(stuck.done).rejects.toMatchObject({ kind: 'timeout' })
    const slow = (tx) => sleep(1100).then(() => tx.insert(db.tables.counters, [row('slow')]))
    await db.store.transaction(slow, { untimed: true })
    expect(await db.pluck('counters', 'name')).toEqual(['slow'])
  })
})

describe.each(databases)('statements in %s', (kind) => {
  const logger = recordingLogger()
  let db: Opened
  beforeAll(async () => {
    db = await open(await freshDatabase(kind), { resources }, logger)
  })
  const tag =
    (reader) =>
    async (strings, ...values) =>
      reader.sql(strings, values)

  test("a user's statement binds its values, and writes only in a transaction", async () => {
    const name = "'); drop -- ?"
    await db.store.transaction((tx) => tag(tx)`insert into counters values (${name}, ${7})`)
    const sql = tag(db.store)
    expect(await sql`select '?' as mark, value from counters where name = ${name}`).toEqual([
      { mark: '?', value: 7 },
    ])
    await expect(sql`delete from counters`).rejects.toMatchObject({ kind: 'read_only' })
    await expect(sql`commit; delete from counters`).rejects.toThrow()
    expect(await sql`select count(*) as total from counters`).toEqual([{ total: 1 }])
  })

  test('each is logged once, without its values', async () => {
    await db.insert('counters', row('secret'))
    expect(JSON.stringify(logger.entries)).not.toContain('secret')
    logger.entries.length = 0
    await db.select('counters', { where: [is('name', 'eq', 'secret')] })
    expect(logger.entries).toEqual([{ sql: expect.stringMatching(/^select (?!.*secret)/) }])
  })
})
