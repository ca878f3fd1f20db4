import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { folder } from '../support/command.ts'
import { freshDatabase, runSql, servers, withMysqlAccount } from '../support/databases.ts'
import { corpus } from '../support/needs.ts'
import { allRows, eventually, serveIn } from './support.ts'

const chinook = corpus('chinook')

/** The answer to a request, and how many queries the debug log shows for it. */
async function counted(server, path) {
  const answer = await server.get(path)
  return eventually(() => {
    const lines = server.log()
    const end = lines.findIndex(
      ({ msg, requestId }) => msg === 'request' && requestId === answer.headers['x-request-id'],
    )
    expect(end).not.toBe(-1)
    const start = lines.findLastIndex(({ msg }, index) => msg === 'request' && index < end)
    return { ...answer, queries: lines.slice(start + 1, end).filter(({ msg }) => msg === 'query').length }
  })
}

describe.skipIf(!chinook)('Chinook as an SQLite file', () => {
  let server = null
  beforeAll(async () => {
    const cwd = folder({ 'chinook.sqlite': readFileSync(`${chinook}/chinook.sqlite`) })
    server = await serveIn(cwd, ['chinook.sqlite', '--log-level', 'debug'])
    return () => server.stop()
  })

  test('serves all eleven tables', async () => {
    const paths = Object.values((await server.get('/')).body.resources)
    expect(paths).toHaveLength(11)
    for (const path of paths) expect((await server.get(path)).body.data.length).toBeGreaterThan(0)
    expect((await server.get('/Track/1')).body.UnitPrice).toBe('0.99')
    expect((await server.get('/Track?GenreId=1&count=true')).body.total).toBe(1297)
    expect((await server.get('/PlaylistTrack/1,3402')).body).toEqual({ PlaylistId: 1, TrackId: 3402 })
  })

  test('pages through a column that has ties and nulls', async () => {
    const ids = (await allRows(server, '/Track?sort=Composer')).map(({ TrackId }) => TrackId)
    expect([ids.length, new Set(ids).size]).toEqual([3503, 3503])
  })

  test('creates, patches, replaces and deletes an artist', async () => {
    const { location } = (await server.post('/Artist', { Name: 'First' })).headers
    expect((await server.patch(location, { Name: 'Second' })).body.Name).toBe('Second')
    expect((await server.put(location, { Name: 'Third' })).body.Name).toBe('Third')
    expect((await server.delete(location)).status).toBe(204)
    expect((await server.get(location)).status).toBe(404)
  })

  test('includes two relations in three queries, for one album or fifty', async () => {
    const one = await counted(server, '/Album/1?include=Artist,Track')
    expect([one.body.Artist.Name, one.body.Track.length, one.queries]).toEqual(['AC/DC', 10, 3])
    const list = await counted(server, '/Album?include=Artist,Track')
    expect([list.body.data.length, list.queries]).toEqual([50, 3])
  })
})

describe.skipIf(!chinook).each(servers)('Chinook on %s', (kind) => {
  const named = (name) => (kind === 'postgres' ? name.toLowerCase() : name)
  const asText = (column) => `cast(${column} as ${kind === 'postgres' ? 'text' : 'char'}) as ${column}`
  let database = null
  let server = null
  beforeAll(async () => {
    database = await freshDatabase(kind)
    // What comes before the first table would make a database of the script's own.
    const script = readFileSync(`${chinook}/${kind}.sql`, 'utf8').replace(/^[\s\S]*?(?=CREATE TABLE)/, '')
    await runSql(database, ...script.split(/;\r?\n/).filter((statement) => statement.trim()))
    // Only an account with a password meets MySQL's caching_sha2_password.
    const served = kind === 'mysql' ? await withMysqlAccount(database) : database
    server = await serveIn(folder(), [served, '--log-level', 'debug'], { TZ: 'Asia/Tokyo' })
    return () => server.stop()
  })

  test.each([
    ['Track', 3503],
    ['Invoice', 412],
  ])('every row of %s has the values that the server has', async (table, count) => {
    const rows = await allRows(server, `/${named(table)}?limit=1000`)
    const columns = Object.keys(rows[0])
    const stored = await runSql(
      database,
      `select ${columns.map(asText)} from ${named(table)} t order by t.${columns[0]}`,
    )
    const spelled = (value) =>
      value === null ? null : String(value).replace(/^([\d-]{10})T([\d:]{8})(?:\.0+)?Z$/, '$1 $2')
    expect([rows.length, columns.length]).toEqual([count, 9])
    expect(rows.map((row) => Object.values(row).map(spelled))).toEqual(stored.map(Object.values))
  })

  test('includes two relations of fifty albums in three queries', async () => {
    const { body, queries } = await counted(server, named('/Album?include=Artist,Track'))
    expect([body.data.length, body.data[0][named('Track')].length, queries]).toEqual([50, 10, 3])
  })
})
