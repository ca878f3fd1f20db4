import { inspect } from 'node:util'
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { freshDatabase, serverKinds, servers, withOptions } from '../support/databases.ts'
import { startProxy } from '../support/proxy.ts'
import { gate, holdOpen, open } from './support.ts'

const resources = { notes: { fields: { rank: 'int' } } }
const unavailable = { kind: 'unavailable' }

describe.for(serverKinds)('%s', (kind) => {
  beforeEach(({ skip }) => skip(!servers.includes(kind)))

  async function behindProxy(limits = {}) {
    const proxy = await startProxy(await freshDatabase(kind))
    onTestFinished(() => proxy.close())
    const db = await open(withOptions(proxy.url, { connect_timeout: '1' }), { resources, limits })
    await db.insert('notes', { rank: 1 })
    return { proxy, db }
  }

  test('is unavailable while its connections are cut, and recovers', async () => {
    const { proxy, db } = await behindProxy()
    const write = await holdOpen(db.store, (tx) => tx.insert(db.tables.notes, [{ rank: 2 }]))
    await db.store.ping()
    proxy.cut()
    await expect(write.finish()).rejects.toMatchObject(unavailable)
    for (let round = 0; round < 12; round++) {
      await expect(db.select('notes')).rejects.toMatchObject(unavailable)
      await expect(db.insert('notes', { rank: 3 })).rejects.toMatchObject(unavailable)
    }
    await expect(db.store.ping()).rejects.toMatchObject(unavailable)
    proxy.restore()
    await db.insert('notes', { rank: 4 })
    expect(await db.pluck('notes', 'rank')).toEqual([1, 4])
  })

  test('replaces a connection that was lost while idle, with no error', async () => {
    const { proxy, db } = await behindProxy()
    proxy.cut()
    proxy.restore()
    expect(await db.pluck('notes', 'rank')).toEqual([1])
  })

  test('gives up on a server that has gone silent', async () => {
    const { proxy, db } = await behindProxy({ requestSeconds: 1 })
    proxy.stall()
    await expect(db.select('notes')).rejects.toMatchObject(unavailable)
    proxy.restore()
    expect(await db.pluck('notes', 'rank')).toEqual([1])
  })

  test('goes on reading after another instance has widened a column', async () => {
    const url = await freshDatabase(kind)
    const withPrice = (price) => open(url, { resources: { notes: { fields: { price } } } })
    const old = await withPrice('decimal(5,2)')
    await old.insert('notes', { price: '1.50' })
    expect(await old.pluck('notes', 'price')).toEqual(['1.50'])
    await withPrice('decimal(9,2)')
    expect(await old.pluck('notes', 'price')).toEqual(['1.50'])
  })

  test('stops a slow statement', async () => {
    const db = await open(await freshDatabase(kind), { resources, limits: { requestSeconds: 1 } })
    const sleeping = {
      postgres: 'select pg_sleep(5)',
      mysql: 'select 1 from (select 1 union select 2) t where sleep(5)',
    }
    await expect(db.store.sql([sleeping[kind]], [])).rejects.toMatchObject({ kind: 'timeout' })
    await db.store.ping()
  })

  test.each([true, false])(
    'runs the loser of a deadlock again only if repeatable: %s',
    async (repeatable) => {
      const db = await open(await freshDatabase(kind), { resources })
      await db.insert('notes', { id: 1, rank: 0 }, { id: 2, rank: 0 })
      const locked = { 1: gate(), 2: gate() }
      let runs = 0
      const crossing = (mine, theirs) => async (tx) => {
        runs++
        await tx.update(db.tables.notes, { id: mine }, { rank: mine })
        locked[mine].release()
        await locked[theirs].passed
        // Even where a listener swallows the error, half of its writes must not be stored.
        await tx.savepoint(() => tx.update(db.tables.notes, { id: theirs }, { rank: mine })).catch(() => {})
      }
      const both = [crossing(1, 2), crossing(2, 1)].map((run) => db.store.transaction(run, { repeatable }))
      const refusals = (await Promise.allSettled(both)).flatMap(({ reason }) => reason?.kind ?? [])
      expect({ runs, refusals }).toEqual(
        repeatable ? { runs: 3, refusals: [] } : { runs: 2, refusals: ['busy'] },
      )
      expect(new Set(await db.pluck('notes', 'rank')).size).toBe(1)
    },
  )

  test('says where it cannot connect, and never the password', async () => {
    const proxy = await startProxy(await freshDatabase(kind))
    onTestFinished(() => proxy.close())
    proxy.cut()
    const url = Object.assign(new URL(proxy.url), { password: 'hunter2' })
    const error = await open(url.href, { resources }).catch((error) => error)
    expect(error).toMatchObject({ name: 'DatabaseSetupError', message: expect.stringContaining(url.host) })
    expect(inspect(error)).not.toContain('hunter2')
  })

  test.each([
    [{ sslmode: 'maybe' }, 'verify-full'],
    [{ sslrootcert: 'no-such.pem' }, 'Cannot read no-such.pem'],
    [{ pool: '0' }, 'pool'],
    [{ sslmode: 'verify-full' }, /Cannot connect|name of the MySQL host/],
  ])('refuses the options %o', async (options, message) => {
    const url = withOptions(await freshDatabase(kind), options)
    await expect(open(url, { resources })).rejects.toThrow(message)
  })

  test('does with or without TLS under sslmode=prefer', async () => {
    const db = await open(withOptions(await freshDatabase(kind), { sslmode: 'prefer' }), { resources })
    expect(await db.select('notes')).toEqual([])
  })
})
