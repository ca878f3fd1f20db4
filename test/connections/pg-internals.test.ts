// Kairos relies on parts of pg that it does not document. If an upgrade changes them, these tests fail.
import pg from 'pg'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { execute } from '../../src/stores/sql/postgres/execution.ts'
import { isBehindPooler } from '../../src/stores/sql/postgres/pooler.ts'
import { open } from '../stores/support.ts'
import { freshDatabase, servers } from '../support/databases.ts'

describe.runIf(servers.includes('postgres'))('the driver', () => {
  let url = ''
  beforeAll(async () => {
    url = await freshDatabase('postgres')
  })

  async function clientWith(text, options = {}) {
    const client = new pg.Client({ connectionString: url, ...options })
    await client.connect()
    onTestFinished(() => client.end())
    await client.query({ name: 'prepared', text, values: [1] })
    return client
  }

  test('runs a prepared statement without describing it, and hands over raw rows and errors', async () => {
    const client = await clientWith('select n, 6 / $1::int, null from generate_series(1, 2) as n')
    let descriptions = 0
    client.connection.on('rowDescription', () => descriptions++)
    await expect(execute(client, 'prepared', [0])).rejects.toMatchObject({ code: '22012' })
    expect(await execute(client, 'prepared', [3])).toEqual([
      ['1', '2', null],
      ['2', '2', null],
    ])
    expect(descriptions).toBe(0)
    await client.query('select 1')
    expect(descriptions).toBe(1)
  })

  test('fails such a statement at its query_timeout, and when the socket goes', async () => {
    const sleeping = 'select pg_sleep(2 * ($1::int - 1))'
    const timed = await clientWith(sleeping, { query_timeout: 500 })
    await expect(execute(timed, 'prepared', [2])).rejects.toThrow('timeout')
    const cut = (await clientWith(sleeping)).on('error', () => {})
    const running = execute(cut, 'prepared', [2])
    cut.connection.stream.destroy()
    await expect(running).rejects.toThrow('terminated')
  })

  test('tells the process id, so that a direct connection is known as one and prepares its statements', async () => {
    expect(await isBehindPooler(await clientWith('select $1::int'))).toBe(false)
    const db = await open(url, { resources: { notes: { fields: { rank: 'int' } } } })
    await db.select('notes')
    const prepared = await db.store.sql(['select statement from pg_prepared_statements'], [])
    expect(prepared).toContainEqual({ statement: expect.stringContaining('"notes"') })
  })
})
