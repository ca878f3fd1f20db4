import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { open } from '../stores/support.ts'
import { freshDatabase, openSession, runSql, servers, withOptions } from '../support/databases.ts'
import { findPgBouncer, startPgBouncer } from '../support/private-servers.ts'

const pgbouncer = servers.includes('postgres') && findPgBouncer()
const resources = { things: { fields: { data: 'bytes', ratio: 'float', at: 'datetime' } } }
const thing = { data: 'AP9B', ratio: 0.30000000000000004, at: '2024-03-10T08:00:00Z' }

describe.runIf(pgbouncer)('through PgBouncer, which has one server connection', () => {
  let direct = ''
  let pooler = null
  let schemas = 0
  beforeAll(async () => {
    direct = await freshDatabase('postgres', { whole: true })
    const defaults = {
      bytea_output: 'escape',
      extra_float_digits: 0,
      timezone: 'Asia/Tokyo',
      datestyle: 'German',
      default_transaction_isolation: 'serializable',
    }
    const alter = `alter database ${new URL(direct).pathname.slice(1)} set`
    await runSql(direct, ...Object.entries(defaults).map(([name, value]) => `${alter} ${name} = '${value}'`))
    pooler = await startPgBouncer(pgbouncer, direct)
  })
  afterAll(() => pooler?.stop())

  async function openInSchema(limits = {}, options = (schema) => ({ options: `-c search_path=${schema}` })) {
    const schema = `shop${++schemas}`
    await runSql(direct, `create schema ${schema}`)
    return { schema, ...(await open(withOptions(pooler.url, options(schema)), { resources, limits })) }
  }

  /** Another program that uses the same pooler. */
  async function otherClient() {
    const client = new pg.Client({ connectionString: pooler.url })
    await client.connect()
    onTestFinished(() => client.end())
    return async (sql) => (await client.query(sql)).rows
  }

  /** Ends the pooler's server connection, so that it opens a new one. */
  async function replaceServerConnection(other) {
    const [{ pid }] = await other('select pg_backend_pid() as pid')
    await runSql(direct, `select pg_terminate_backend(${pid}, 10000)`)
    await expect.poll(() => runSql(pooler.url, 'select 1').catch(() => [])).toHaveLength(1)
  }

  test('no setting, prepared statement or lock is left for other clients', async () => {
    const other = await otherClient()
    const state = async () => [
      await other('select name, setting from pg_settings order by name'),
      await other('select pg_backend_pid(), (select count(*) from pg_prepared_statements) as prepared'),
      await other("select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()"),
    ]
    const before = await state()
    const db = await openInSchema({ requestSeconds: 7 }, (schema) => ({ schema, lock_timeout: '900' }))
    await db.insert('things', thing)
    for (let round = 0; round < 3; round++) await db.select('things')
    await expect(db.insert('things', { id: 1, ...thing })).rejects.toMatchObject({ kind: 'duplicate' })
    await db.store.sql(['select 1'], [])
    expect(await state()).toEqual(before)
  })

  test('values are exact on a new server connection, and after another client has changed settings', async () => {
    const [db, other] = [await openInSchema(), await otherClient()]
    await db.insert('things', thing)
    const [stored] = await db.select('things')
    expect(stored).toMatchObject({ ...thing, at: expect.stringMatching(/^2024-03-10T08:00:00(\.0+)?Z$/) })
    await replaceServerConnection(other)
    expect(await db.select('things')).toEqual([stored])
    await other('set search_path = elsewhere; set standard_conforming_strings = off')
    expect(await db.insert('things', thing)).toEqual([{ ...stored, id: 2 }])
    expect(await db.store.sql(["select '\\n' as text"], [])).toEqual([{ text: '\\n' }])
    await other('reset all')
    expect(await runSql(direct, `select count(*) as rows from ${db.schema}.things`)).toEqual([{ rows: 2 }])
  })

  test('the server stops a slow read on a new server connection', async () => {
    const [db, other] = [await openInSchema({ requestSeconds: 0.5 }), await otherClient()]
    await runSql(
      direct,
      `alter table ${db.schema}.things rename to stored`,
      `create view ${db.schema}.things as select stored.* from pg_sleep(30) left join ${db.schema}.stored on true`,
    )
    await replaceServerConnection(other)
    await expect(db.select('things')).rejects.toMatchObject({ kind: 'timeout' })
    expect(await other('select 1 as free')).toEqual([{ free: 1 }])
  })

  test('transactions are READ COMMITTED, unless they say otherwise', async () => {
    const db = await openInSchema()
    const level = 'show transaction_isolation'
    expect(await db.store.transaction((tx) => tx.sql([level], []))).toEqual([
      { transaction_isolation: 'read committed' },
    ])
    expect(await runSql(pooler.url, 'begin isolation level repeatable read', level)).toEqual([
      { transaction_isolation: 'repeatable read' },
    ])
  })

  test('settings hold after a commit that fails, and a statement may need to run outside a transaction', async () => {
    const session = await openSession(pooler.url)
    onTestFinished(() => session.close())
    await session.query('create table late (n int unique deferrable initially deferred)')
    await session.query('begin')
    await session.query('insert into late values (1), (1)')
    await expect(session.query('commit')).rejects.toThrow('duplicate')
    expect(await session.query('show bytea_output')).toEqual([{ bytea_output: 'hex' }])
    await session.query('vacuum late')
  })

  test('a URL that asks for read-only transactions gets them', async () => {
    const url = withOptions(pooler.url, { options: '-c default_transaction_read_only=on', pgbouncer: 'true' })
    await expect(runSql(url, 'create table never (n int)')).rejects.toThrow('read-only')
  })
})
