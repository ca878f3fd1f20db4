import { describe, expect, test } from 'vitest'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { migrate, serve, served } from './support.ts'

/** A type, two values in ascending order which sort the other way as text, and another way to write the first. */
const TYPES = {
  postgres: [
    ['interval', '2 days', '10 days', 'P2D'],
    ['inet', '9.0.0.1', '10.0.0.1', '9.0.0.1/32'],
    ['money', '$9.00', '$100.00', '9'],
    ['timetz', '10:00:00+05', '09:00:00+00', '10:00+05'],
  ],
  mysql: [['time', '20:00:00', '100:00:00', '20:00']],
}

describe.each(databases)('on %s', (kind) => {
  test.each(TYPES[kind] ?? [])('%s is written, and compared by value', async (type, low, high, alias) => {
    const { post, pluck, warnings } = await served(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY, v ${type} NOT NULL)`,
    )
    expect(warnings).toEqual([])
    const rows = [
      { id: 1, v: high },
      { id: 2, v: alias },
    ]
    expect((await post('/t', rows)).status).toBe(201)
    const [given, highest] = [alias, high].map(encodeURIComponent)
    expect(await pluck('/t?sort=v', 'v')).toEqual([low, high])
    expect(await pluck(`/t?v=${given}`)).toEqual([2])
    expect(await pluck(`/t?v[gt]=${given}`)).toEqual([1])
    expect(await pluck(`/t?v[in]=${given},${highest},soon`)).toEqual([1, 2])
    expect([await pluck('/t?v=soon'), await pluck('/t?v[lt]=soon')]).toEqual([[], []])
    expect((await post('/t', { id: 3, v: 'soon' })).body.errors).toMatchObject([{ pointer: '/v' }])
  })

  test('a time can be written', async () => {
    const { post } = await served(kind, 'CREATE TABLE t (id int PRIMARY KEY, opens time NOT NULL)')
    expect(await post('/t', { id: 1, opens: '09:30:00' })).toMatchObject({
      status: 201,
      body: { opens: '09:30:00' },
    })
  })

  test.runIf(kind !== 'postgres')('a flag that holds other numbers is an int', async () => {
    const flag = kind === 'mysql' ? 'tinyint(1)' : 'boolean'
    const { pluck } = await served(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY, level ${flag}, done ${flag})`,
      'INSERT INTO t VALUES (1, 0, 0), (2, 1, 1), (3, 2, NULL), (4, -1, 1)',
    )
    expect(await pluck('/t', 'level')).toEqual([0, 1, 2, -1])
    expect(await pluck('/t', 'done')).toEqual([false, true, null, true])
  })
})

describe.runIf(databases.includes('postgres'))('on postgres', () => {
  test('a column that a trigger fills may be left out', async () => {
    const { post, definition } = await served(
      'postgres',
      'CREATE TABLE t (id serial PRIMARY KEY, title text NOT NULL, slug text NOT NULL, words tsvector NOT NULL, more tsvector)',
      `CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        NEW.title := trim(NEW.title); IF NEW.slug IS NULL THEN NEW.slug = lower(NEW.title); END IF; RETURN NEW; END $$`,
      'CREATE TRIGGER a BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION fill()',
      "CREATE TRIGGER b BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.english', title)",
    )
    expect(definition.resources.t.generated).toEqual(['id', 'slug', 'words'])
    expect((await post('/t', { title: ' Dogs' })).body).toMatchObject({
      id: 1,
      slug: 'dogs',
      words: "'dog':1",
    })
    expect((await post('/t', { title: 'a', more: "'open" })).status).toBe(422)
  })

  test.each(['LATIN1', 'SQL_ASCII'])('text is found in a database in %s', async (encoding) => {
    const database = await freshDatabase('postgres', { whole: true })
    const [server, name] = [process.env.KAIROS_TEST_POSTGRES, new URL(database).pathname.slice(1)]
    await runSql(
      server,
      `DROP DATABASE ${name}`,
      `CREATE DATABASE ${name} ENCODING '${encoding}' LOCALE 'C' TEMPLATE template0`,
    )
    await runSql(
      database,
      'CREATE TABLE t (id int PRIMARY KEY, name text)',
      "INSERT INTO t VALUES (1, 'École'), (2, 'écu ÿ'), (3, 'Eco')",
    )
    const { pluck, post } = await serve(database)
    const found = {
      'q=École': [1],
      'q=éCOLE': [1],
      'q=ECO': [3],
      'name[starts]=Éc': [1, 2],
      'name[ends]=Ÿ': [2],
      'name[ends]=é': [],
      'name=École': [1],
      'q=Мост': [],
      'name=Мост': [],
      'name[in]=Мост,École': [1],
      'name[lt]=Мост': [1, 2, 3],
    }
    for (const [query, ids] of Object.entries(found)) expect(await pluck(`/t?${query}`), query).toEqual(ids)
    expect((await post('/t', { id: 4, name: 'Мост' })).status).toBe(encoding === 'LATIN1' ? 422 : 201)
  })
})

describe.runIf(databases.includes('mysql'))('on mysql', () => {
  test('a year and a set are written, and compared by value', async () => {
    const { post, pluck } = await served(
      'mysql',
      "CREATE TABLE t (id int PRIMARY KEY, y year NOT NULL, s set('a','b') NOT NULL)",
    )
    expect((await post('/t', { id: 1, y: 2024, s: 'b,a' })).body).toEqual({ id: 1, y: 2024, s: 'a,b' })
    expect([await pluck('/t?s=b,a'), await pluck('/t?y[gt]=50'), await pluck('/t?y=24')]).toEqual([
      [1],
      [1],
      [],
    ])
    expect((await post('/t', { id: 2, y: 24, s: 'a' })).body.errors).toMatchObject([{ pointer: '/y' }])
    expect((await post('/t', { id: 2, y: 2024, s: 'c' })).body.errors).toMatchObject([{ pointer: '/s' }])
  })

  const ZERO_DATES = [
    `CREATE TABLE t (id int PRIMARY KEY, at datetime NOT NULL DEFAULT '0000-00-00 00:00:00', day date NOT NULL,
      seen timestamp NULL, born date, KEY (seen))`,
    `INSERT INTO t VALUES (1, 0, 0, 0, '1990-00-00'), (2, '2024-03-10', '2024-03-10', '2024-03-10', '2024-03-10'), (3, 0, 0, NULL, NULL)`,
  ]
  const stored = (database) =>
    runSql(database, 'SELECT CONCAT_WS(",", at, day, seen, born) AS text FROM t ORDER BY id')

  async function paged(get, field) {
    const ids = []
    for (let after = ''; after !== undefined; ) {
      const { body } = await get(`/t?sort=${field}&limit=1${after}`)
      ids.push(...body.data.map(({ id }) => id))
      after = body.next ? `&after=${body.next}` : undefined
    }
    return ids
  }

  test('a zero date is null, in answers, filters and pages', async () => {
    const { database, definition, get, put, patch, post, pluck } = await served('mysql', ...ZERO_DATES)
    const { body } = await get('/t/1')
    expect(body).toEqual({ id: 1, at: null, day: null, seen: null, born: null })
    for (const field of ['at', 'day', 'seen', 'born']) {
      expect(await pluck(`/t?${field}[null]=true`), field).toEqual([1, 3])
      expect(await pluck(`/t?${field}[null]=false`), field).toEqual([2])
      expect(await paged(get, field), field).toEqual([2, 1, 3])
    }
    expect(await pluck('/t?day[lt]=2025-01-01')).toEqual([2])

    const before = await stored(database)
    expect((await put('/t/1', body)).status).toBe(200)
    expect(await stored(database)).toEqual(before)
    expect((await patch('/t/2', { at: null })).body.at).toBe(null)
    expect((await post('/t', { ...body, id: 4 })).body).toEqual({ ...body, id: 4 })
    expect((await migrate(database, definition.resources)).steps).toEqual([
      'create table _kairos_idempotency',
    ])
  })

  test('in a required field a zero date is the first day of year 1', async () => {
    const database = await freshDatabase('mysql')
    await runSql(database, ...ZERO_DATES)
    const { get, put, pluck } = await serve(database, ({ t }) => Object.assign(t.fields, { at: 'datetime' }))
    const { body } = await get('/t/1')
    expect(body.at).toBe('0001-01-01T00:00:00Z')
    expect([await pluck(`/t?at=${body.at}`), await paged(get, 'at')]).toEqual([
      [1, 3],
      [1, 3, 2],
    ])
    const before = await stored(database)
    expect((await put('/t/1', body)).status).toBe(200)
    expect(await stored(database)).toEqual(before)
  })
})

describe("SQLite's columns are written as their rows are", () => {
  const LATE = '2024-03-10T23:00:00Z'
  test.each([
    ['datetime', "'2024-03-10T08:00:00.000Z'", LATE, '2024-03-10T23:00:00.000Z'],
    ['datetime', "'2024-03-10T08:00:00.000Z'", '2024-03-10T23:00:00.123456Z', '2024-03-10T23:00:00.123456Z'],
    ['datetime', "'2024-03-10 08:00:00.123456'", '2024-03-10T23:00:00.5Z', '2024-03-10 23:00:00.500000'],
    ['datetime', "'2024-03-10 08:00:00.000 +00:00'", LATE, '2024-03-10 23:00:00.000 +00:00'],
    ['datetime', "'2024-03-10T08:00:00+02:00'", LATE, '2024-03-11T01:00:00+02:00'],
    ['datetime', "'2024-03-10T08:00'", LATE, '2024-03-10T23:00'],
    ['datetime', '1710057600000', LATE, 1710111600000],
    ['datetime', '1710057600', LATE, 1710111600],
    ['datetime', '2460379.5', '2024-03-11T00:00:00Z', 2460380.5],
    ['date', "'2024-03-10 00:00:00'", '2024-03-11', '2024-03-11 00:00:00'],
    ['bool', "'f'", true, 't'],
    ['bool', "'TRUE'", false, 'FALSE'],
    ['bool', "'N'", true, 'Y'],
    ['bool', '0', true, 1],
  ])('a %s beside %s', async (type, literal, value, stored) => {
    const database = await freshDatabase('sqlite')
    await runSql(database, `CREATE TABLE t (id INTEGER PRIMARY KEY, v ${type})`)
    const { post, patch, pluck } = await serve(database)
    // The other program writes its first row while Kairos is already serving.
    await runSql(database, `INSERT INTO t VALUES (1, ${literal})`)
    expect((await post('/t', { v: value })).body).toEqual({ id: 2, v: value })
    expect(await pluck(`/t?v=${value}`)).toEqual([2])
    await patch('/t/1', { v: value })
    expect(await runSql(database, 'SELECT v FROM t')).toEqual([{ v: stored }, { v: stored }])
  })

  test('also where the default would write otherwise, or the column is still empty', async () => {
    const { database, post } = await served(
      'sqlite',
      `CREATE TABLE t (id INTEGER PRIMARY KEY, made DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP, gone DATETIME,
        seen TIMESTAMP DEFAULT (datetime('now')))`,
      "INSERT INTO t VALUES (1, 1710057600000, NULL, '2024-03-10T08:00:00.000Z')",
    )
    const { body } = await post('/t', { gone: LATE })
    expect(Math.abs(body.made - Date.now())).toBeLessThan(60_000)
    expect(await runSql(database, 'SELECT gone, seen FROM t WHERE id = 2')).toEqual([
      { gone: 1710111600000, seen: expect.stringMatching(/^20.*T.*\.000Z$/) },
    ])
  })
})
