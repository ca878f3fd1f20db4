import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { after, createApi } from 'kairos-rest'
import { beforeAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { folder, kairos } from '../support/command.ts'
import { databases, freshDatabase, runSql, servers, withOptions } from '../support/databases.ts'

const notes = { resources: { notes: { fields: { text: 'string' } } } }
const withTags = { resources: { ...notes.resources, tags: { fields: { name: 'string' } } } }
const start = (database, definition = notes) => startApi(definition, undefined, { database })
const warningsOf = ({ logger }) =>
  logger.lines.filter(({ level }) => level === 'warn').map(({ message }) => message)
const project = (database) => folder({ 'kairos.yaml': JSON.stringify({ database, ...notes }) })

describe.runIf(databases.includes('sqlite'))('an SQLite URL of another tool', () => {
  const openIn = async (cwd) => (await createApi(join(cwd, 'kairos.yaml'))).close()

  test.each([
    ['file:./dev.db', 'dev.db'],
    ['file:dev.db', 'dev.db'],
    ['file:my%20data', 'my data'],
    ['sqlite3:dev.sqlite3', 'dev.sqlite3'],
    ['jdbc:sqlite:dev.db', 'dev.db'],
  ])('%s is the file %s beside the API file', async (url, file) => {
    const cwd = project(url)
    await openIn(cwd)
    expect(readdirSync(cwd).sort()).toEqual([file, 'kairos.yaml'].sort())
  })

  test('can be absolute, and its options are named', async () => {
    const path = join(folder(), 'a b.db')
    const app = await start(`${pathToFileURL(path)}?connection_limit=1`)
    expect([existsSync(path), warningsOf(app)]).toEqual([true, [expect.stringContaining('connection_limit')]])
    await expect(start(`file:${path}?mode=ro`)).rejects.toThrow('unknown option mode')
  })

  test("is refused if the file that it was taken for holds the API's tables", async () => {
    const cwd = project('file:./dev.db')
    const former = join(cwd, 'file:./dev.db')
    await runSql(`sqlite:${former}`, 'create table unrelated (id)')
    await openIn(cwd)

    const used = project('file:./dev.db')
    await start(`sqlite:${join(used, 'file:./dev.db')}`)
    const { message } = await openIn(used).catch((error) => error)
    expect(message).toContain(`leads to the file ${join(used, 'dev.db')}`)
    expect(message).toContain(`used the file ${join(used, 'file:./dev.db')}`)
    expect(await kairos(['migrate'], { cwd: used })).toMatchObject({
      stderr: expect.stringContaining(message),
    })
    expect(existsSync(join(used, 'dev.db'))).toBe(false)
  })
})

describe.runIf(databases.includes('sqlite'))("a server's URL of another tool", () => {
  test.each([
    ['mysql2://', 'mysql://'],
    ['mysql+pymysql://', 'mysql://'],
    ['jdbc:mariadb://', 'mysql://'],
    ['postgresql+psycopg2://', 'postgres://'],
    ['jdbc:postgresql://', 'postgres://'],
  ])('%s gets the hint to write %s', async (scheme, own) => {
    const url = `${scheme}app:hunter2@db.invalid/shop`
    const cwd = project(url)
    for (const args of [['migrate'], ['serve', url], ['init', '--from', url, '--output', 'new.yaml']]) {
      const { stderr } = await kairos(args, { cwd })
      expect(stderr).toContain(`Write ${own} in place of ${scheme},`)
      expect(stderr).not.toContain('hunter2')
    }
    await expect(start(url)).rejects.toThrow(`Write ${own} in place of ${scheme},`)
  })
})

describe.runIf(servers.includes('postgres'))('a PostgreSQL URL', () => {
  let one = ''
  let two = ''
  const nameOf = (url) => new URL(url).pathname.slice(1)
  const schemasWithNotes = async (url) =>
    (await runSql(url, "select schemaname::text from pg_tables where tablename = 'notes' order by 1")).map(
      ({ schemaname }) => schemaname,
    )
  beforeAll(async () => {
    one = await freshDatabase('postgres', { whole: true })
    two = await freshDatabase('postgres', { whole: true })
  })
  const reset = async () => {
    for (const url of [one, two]) {
      await runSql(
        url,
        'drop schema if exists public, "My shop" cascade',
        'create schema public',
        'create schema "My shop"',
      )
    }
  }

  test('leads to its schema and its dbname', async () => {
    await reset()
    const app = await start(withOptions(one, { schema: 'My shop', dbname: nameOf(two) }))
    expect((await app.post('/notes', { text: 'a' })).status).toBe(201)
    expect([await schemasWithNotes(one), await schemasWithNotes(two), warningsOf(app)]).toEqual([
      [],
      ['My shop'],
      [],
    ])
    await expect(start(withOptions(one, { schema: 'shpo' }))).rejects.toThrow(
      /schema shpo.*Create the schema/,
    )
  })

  test("is refused, with both places, if the one that it led to before holds the API's tables", async () => {
    await reset()
    await start(one)
    const before = `used the schema public of the database ${nameOf(one)}`
    for (const definition of [notes, withTags, { ...notes, migrate: false }]) {
      await expect(start(withOptions(one, { schema: 'My shop' }), definition)).rejects.toThrow(
        new RegExp(`leads to the schema My shop, .*${before}.*\\(notes\\)`),
      )
    }
    await expect(start(withOptions(one, { dbname: nameOf(two) }))).rejects.toThrow(
      new RegExp(`leads to the database ${nameOf(two)}, .*${before}`),
    )
    expect([await schemasWithNotes(one), await schemasWithNotes(two)]).toEqual([['public'], []])

    await start(withOptions(one, { schema: 'public', dbname: nameOf(one) }))
    const { message } = await start(withOptions(one, { schema: 'My shop' })).catch((error) => error)
    await start(`${one}?${/write (options=.*) instead/.exec(message)[1]}`)
    expect(await schemasWithNotes(one)).toEqual(['My shop', 'public'])
  })

  test("is not refused for another program's table of the same name", async () => {
    await reset()
    await runSql(one, 'create table notes (id int)')
    await start(withOptions(one, { schema: 'My shop' }), withTags)
    expect(await schemasWithNotes(one)).toEqual(['My shop', 'public'])
  })

  test('leads to a schema that has the tables, unless Kairos has used their namesakes', async () => {
    await reset()
    const shop = withOptions(one, { schema: 'My shop' })
    const asItIs = { ...notes, migrate: false }
    await runSql(one, 'create table notes (id serial primary key, text text not null)')
    await expect(start(shop, asItIs)).rejects.toThrow('used the schema public')
    await runSql(
      one,
      'create table "My shop".notes (id serial primary key, text text not null)',
      `insert into "My shop".notes (text) values ('shop')`,
    )
    for (const definition of [asItIs, notes]) {
      expect((await (await start(shop, definition)).get('/notes/1')).body).toMatchObject({ text: 'shop' })
    }
    await start(one)
    await expect(start(shop)).rejects.toThrow('used the schema public')
    await runSql(one, 'drop table _kairos_structure')
    await expect(start(shop)).rejects.toThrow('used the schema public')
  })

  test('sets what its options say', async () => {
    const options = {
      application_name: 'shop',
      lock_timeout: '900',
      options: '-c work_mem=5MB --my.label=a\\ b',
    }
    const names = ['application_name', 'lock_timeout', 'work_mem', 'my.label']
    const read = `select array[${names.map((name) => `current_setting('${name}')`)}] as values`
    expect(await runSql(withOptions(one, options), read)).toEqual([
      { values: ['shop', '900ms', '5MB', 'a b'] },
    ])
  })

  test.each([
    ['keepalives_idle=30', 'keepalives_idle'],
    ['currentSchema=shop', 'currentSchema'],
    ['gssencmode=disable', 'gssencmode'],
    ['statement_timeout=1000', 'statement_timeout'],
    ['socket_timeout=3', 'socket_timeout'],
    ['sslmode=disable&sslrootcert=ca.pem', 'sslrootcert'],
    ['pool=2&pool=3', 'pool'],
    ['pasword=hunter2', 'pasword'],
  ])('with %s, warns that %s has no effect', async (query, name) => {
    const warnings = warningsOf(await start(`${await freshDatabase('postgres')}&${query}`))
    expect(warnings).toEqual([expect.stringContaining(`option ${name} of the database URL has no effect`)])
    expect(warnings[0]).not.toContain('hunter2')
  })

  test('gets the same warning from migrate and init, and where it cannot connect', async () => {
    const url = withOptions(await freshDatabase('postgres'), { keepalives: '1' })
    const warned = { code: 0, stderr: expect.stringMatching(/^Warning: The option keepalives .*\n$/) }
    expect(await kairos(['migrate'], { cwd: project(url) })).toMatchObject(warned)
    expect(await kairos(['init', '--from', url], { cwd: folder() })).toMatchObject(warned)
    await expect(runSql(withOptions(url, { dbname: 'kairos_missing' }))).rejects.toThrow(
      /Cannot connect.*keepalives/s,
    )
  })
})

describe.each(servers)("Prisma's pool options on %s", (kind) => {
  test('limit the connections, and the wait for one', async () => {
    const url = withOptions(await freshDatabase(kind), {
      connection_limit: '1',
      pool_timeout: '1',
      connect_timeout: '0',
    })
    const app = await start(url, { ...notes, limits: { requestSeconds: 600 } })
    expect(warningsOf(app)).toEqual([])
    let read = null
    app.api.on(
      'process_post',
      async () => {
        read = await app.get('/notes')
      },
      after('save'),
    )
    expect((await app.post('/notes', { text: 'holds the only connection' })).status).toBe(201)
    expect(read.body).toMatchObject({ status: 503, code: 'busy' })
  })
})
