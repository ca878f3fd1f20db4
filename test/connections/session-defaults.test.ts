import { after, before } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { gate } from '../stores/support.ts'
import { startApi } from '../support/api.ts'
import { freshDatabase, runSql, servers } from '../support/databases.ts'

const notes = { resources: { notes: { fields: { rank: 'int = 0' } } } }
const warningsOf = ({ logger }) =>
  logger.lines.filter(({ level }) => level === 'warn').map(({ message }) => message)

describe.runIf(servers.includes('postgres'))("a PostgreSQL database's own defaults", () => {
  async function startWith(setting) {
    const database = await freshDatabase('postgres', { whole: true })
    await (await startApi(notes, 'postgres', { database })).post('/notes', {})
    const alter = (change) =>
      runSql(
        process.env.KAIROS_TEST_POSTGRES,
        `alter database ${new URL(database).pathname.slice(1)} ${change}`,
      )
    await alter(`set ${setting}`)
    return { alter, ...(await startApi(notes, 'postgres', { database })) }
  }

  test('do not make transactions stricter than READ COMMITTED', async () => {
    const app = await startWith("default_transaction_isolation = 'serializable'")
    const allBegun = gate()
    let begun = 0
    // A user's listener keeps a write from being tried again. This one gives each a snapshot before any has written.
    const waitForAll = async ({ db }) => {
      await db.sql`select * from notes`
      if (++begun === 8) allBegun.release()
      await allBegun.passed
    }
    app.api.on('process_patch', waitForAll, before('load'))
    const answers = await Promise.all(Array.from({ length: 8 }, (_, rank) => app.patch('/notes/1', { rank })))
    expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(200))
  })

  test('refuse writes only for as long as they are read-only', async () => {
    const app = await startWith('default_transaction_read_only = on')
    expect((await app.post('/notes', {})).body).toMatchObject({ status: 403, code: 'read_only' })
    expect(warningsOf(app)).toEqual([expect.stringContaining('read-only')])
    await Promise.all(Array.from({ length: 8 }, () => app.get('/notes')))
    await app.alter('reset all')
    const answers = await Promise.all(Array.from({ length: 8 }, () => app.post('/notes', {})))
    expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(201))
  })
})

describe.each(servers)('a connection to %s', (kind) => {
  test('is replaced once it has become read-only, even if the write cannot be tried again', async () => {
    const app = await startApi(notes, kind)
    const demote = ({ db }) =>
      kind === 'mysql'
        ? db.sql`set session transaction read only`
        : db.sql`set default_transaction_read_only = on`
    app.api.on('process_patch', demote, after('save'))
    app.api.on('process_post', () => {})
    await app.post('/notes', {})
    expect((await app.patch('/notes/1', { rank: 1 })).status).toBe(200)
    expect([(await app.post('/notes', {})).status, (await app.post('/notes', {})).status]).toEqual([403, 201])
  })

  test('is kept after a listener has tried to write during a read', async () => {
    const app = await startApi(notes, kind)
    app.api.on('process_gets', ({ db }) => db.sql`delete from notes`)
    expect([(await app.get('/notes')).status, warningsOf(app)]).toEqual([403, []])
  })
})
