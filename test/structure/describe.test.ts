import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { describeDatabase } from '../../src/migration/describe/describe.ts'
import { folder } from '../support/command.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { corpus } from '../support/needs.ts'
import { isMariaDb, snapshot, statementsOf, withStore } from './support.ts'

async function described(kind, ...statements) {
  const database = await freshDatabase(kind)
  const quoted = statements.map((sql) => (kind === 'mysql' ? sql.replaceAll('"', '`') : sql))
  await runSql(database, ...quoted)
  return { database, ...(await describeDatabase(database)) }
}

const COUNTER = {
  sqlite: 'integer PRIMARY KEY',
  postgres: 'serial PRIMARY KEY',
  mysql: 'int AUTO_INCREMENT PRIMARY KEY',
}

describe.each(databases)('on %s', (kind) => {
  test('keys, refs, uniques, defaults, computed columns, views and join tables', async () => {
    const { database, definition, warnings } = await described(
      kind,
      `CREATE TABLE people (id ${COUNTER[kind]}, email varchar(40) NOT NULL UNIQUE, age int DEFAULT -1,
        motto varchar(20) DEFAULT 'it''s \${x}', active boolean NOT NULL DEFAULT true, rate numeric(6,2) DEFAULT 1.5,
        joined timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP, months int GENERATED ALWAYS AS (age * 12) STORED,
        boss_id int, FOREIGN KEY (boss_id) REFERENCES people (id) ON DELETE SET NULL)`,
      'CREATE TABLE clubs (code varchar(8) PRIMARY KEY, a int, b int, UNIQUE (a, b))',
      `CREATE TABLE members (person_id int NOT NULL, club varchar(8) NOT NULL, PRIMARY KEY (person_id, club),
        FOREIGN KEY (person_id) REFERENCES people (id) ON DELETE CASCADE, FOREIGN KEY (club) REFERENCES clubs (code))`,
      `CREATE TABLE log (person_id int, club varchar(8), FOREIGN KEY (person_id, club) REFERENCES members (person_id, club))`,
      'CREATE VIEW adults AS SELECT email FROM people WHERE age >= 18',
    )
    const { people, clubs, members, log, adults } = definition.resources
    expect(people).toEqual({
      key: 'id',
      generated: ['id', 'joined', 'months'],
      readOnly: ['months'],
      fields: {
        id: 'int',
        email: 'string(..40)',
        age: '?int = -1',
        motto: '?string(..20) = "it\'s $${x}"',
        active: 'bool = true',
        rate: expect.stringMatching(/^\?decimal\(6,2\) = 1\.50?$/),
        joined: 'datetime',
        months: '?int',
        boss_id: '?ref(people)',
      },
      unique: ['email'],
      onDelete: { boss_id: 'setNull' },
      links: { clubs: { to: 'clubs', through: 'members' } },
    })
    expect(clubs).toMatchObject({
      key: 'code',
      unique: [['a', 'b']],
      links: { people: { through: 'members' } },
    })
    expect(members).toMatchObject({ key: ['person_id', 'club'], onDelete: { person_id: 'cascade' } })
    expect(log).toEqual({ key: [], readOnly: true, fields: { person_id: '?int', club: '?string(..8)' } })
    expect(adults).toMatchObject({ key: [], readOnly: true })
    expect(warnings).toEqual([expect.stringContaining('log has no key')])

    const before = await snapshot(database)
    await withStore(definition, () => {})
    expect(await snapshot(database)).toEqual(before)
    await withStore(definition, async ({ add, list }) => {
      expect(await add('people', { email: 'a@b.c', age: 20 })).toMatchObject([
        { id: 1, motto: "it's ${x}", months: 240, rate: '1.50' },
      ])
      expect(await list('adults')).toEqual([{ email: 'a@b.c' }])
    })
  })

  test('odd names are kept as they are', async () => {
    const columns = [
      'group',
      'List Price',
      'a.b',
      'why?',
      'tags[]',
      'prototype<int>',
      '__proto__',
      'Мост',
      '${HOME}',
    ]
    const { definition } = await described(
      kind,
      `CREATE TABLE "Order Details" (${columns.map((name) => `"${name}" int`)}, PRIMARY KEY ("why?", "\${HOME}"))`,
      `INSERT INTO "Order Details" VALUES (${columns.map((_, place) => place)})`,
      'CREATE TABLE "_docs" (code int PRIMARY KEY)',
      'CREATE TABLE "a (b)" (code int PRIMARY KEY, doc int, FOREIGN KEY (doc) REFERENCES "_docs" (code))',
      'CREATE TABLE "c)|" (code int PRIMARY KEY, FOREIGN KEY (code) REFERENCES "a (b)" (code))',
      // MySQL 8.4 refuses a key that points to itself.
      `CREATE TABLE ring (code int PRIMARY KEY, c int, FOREIGN KEY (c) REFERENCES "c)|" (code)
        ${kind !== 'mysql' || (await isMariaDb(kind)) ? ', FOREIGN KEY (code) REFERENCES ring (code)' : ''})`,
    )
    expect(Object.keys(definition.resources).sort()).toEqual([
      'Order Details',
      '_docs_table',
      'a (b)',
      'c_|_table',
      'ring',
    ])
    const [row] = await withStore(definition, ({ list }) => list('Order Details'))
    expect(Object.entries(row)).toEqual(columns.map((name, place) => [name, place]))
  })

  test('a view of a table that is gone, or a type that cannot be written, only gives a warning', async () => {
    const broken =
      kind === 'postgres'
        ? []
        : ['CREATE TABLE gone (n int)', 'CREATE VIEW stale AS SELECT n FROM gone', 'DROP TABLE gone']
    const [literal, value] = {
      sqlite: ["'here'", 'here'],
      postgres: ["'(1,2)'", '(1,2)'],
      mysql: ['point(1, 2)', 'POINT(1 2)'],
    }[kind]
    const { definition, warnings } = await described(
      kind,
      'CREATE TABLE hosts (id int PRIMARY KEY, place point)',
      `INSERT INTO hosts VALUES (1, ${literal})`,
      ...broken,
    )
    // Only PostgreSQL takes back the text that it gives.
    const readOnly = kind !== 'postgres' ? ['place'] : undefined
    expect(definition.resources).toEqual({
      hosts: { key: 'id', readOnly, fields: { id: 'int', place: '?string' } },
    })
    expect(warnings.join().includes('hosts.place has the type point')).toBe(kind !== 'postgres')
    expect(warnings.some((warning) => warning.startsWith('stale is left out'))).toBe(broken.length > 0)
    expect(await withStore(definition, ({ list }) => list('hosts'))).toEqual([{ id: 1, place: value }])
  })

  const chinook = corpus(`chinook/${kind === 'sqlite' ? 'chinook.sqlite' : `${kind}.sql`}`)
  test.runIf(chinook)('Chinook is served with its prices and relations', async () => {
    const database = await freshDatabase(kind)
    if (kind === 'sqlite') copyFileSync(chinook, database.slice('sqlite:'.length))
    else {
      const script = readFileSync(chinook, 'utf8')
      await runSql(database, ...statementsOf(script.slice(script.indexOf('CREATE TABLE'))))
    }
    const { definition, warnings } = await describeDatabase(database)
    const spelt = (name) => (kind === 'postgres' ? name.replace(/\B[A-Z]/g, '_$&').toLowerCase() : name)
    expect([Object.keys(definition.resources).length, warnings]).toEqual([11, []])
    await withStore(definition, async ({ model, list, add }) => {
      const relations = (name) => [...model.resources.get(spelt(name)).relations.keys()]
      expect(relations('Album')).toEqual(['Artist', 'Track'].map(spelt))
      expect(relations('Playlist')).toEqual(['Track', 'PlaylistTrack'].map(spelt))
      const tracks = await list(spelt('Track'))
      expect([tracks.length, tracks[0][spelt('UnitPrice')]]).toEqual([3503, '0.99'])
      expect(await add(spelt('Artist'), {})).toMatchObject([{ [spelt('ArtistId')]: 276 }])
    })
  })
})

test.runIf(databases.includes('postgres'))(
  'PostgreSQL: enums, arrays, domains, identities, partitions, comments',
  async () => {
    const { definition } = await described(
      'postgres',
      "CREATE TYPE mood AS ENUM ('ok', 'so so')",
      "CREATE TYPE odd AS ENUM ('a|b', '')",
      'CREATE DOMAIN cents AS numeric(8,2) NOT NULL DEFAULT 0',
      `CREATE TABLE t (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mood mood DEFAULT 'so so', odd odd, moods mood[],
      tags text[] NOT NULL DEFAULT '{}', cost cents, doc jsonb, token uuid DEFAULT gen_random_uuid(), nets inet[])`,
      "COMMENT ON COLUMN t.doc IS 'Any\nthing'",
      'CREATE UNIQUE INDEX ON t (cost) WHERE cost > 0',
      'CREATE TABLE parts (n int PRIMARY KEY) PARTITION BY RANGE (n)',
      'CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (9)',
      'CREATE TABLE nothing ()',
      'CREATE MATERIALIZED VIEW later AS SELECT 1 AS n WITH NO DATA',
    )
    expect(Object.keys(definition.resources)).toEqual(['parts', 't'])
    expect(definition.resources.t).toEqual({
      key: 'id',
      generated: ['id', 'tags', 'token'],
      readOnly: ['id'],
      fields: {
        id: 'bigint',
        mood: '?enum(ok|so so) = "so so"',
        odd: '?string',
        moods: '?stream<?enum(ok|so so)>',
        tags: 'stream<?string>',
        cost: 'decimal(8,2) = 0',
        doc: 'json -- Any thing',
        token: '?uuid',
        nets: '?string',
      },
    })
    const rows = await withStore(definition, ({ add }) => add('t', { moods: ['ok', null], tags: ['a,b'] }))
    expect(rows).toMatchObject([{ id: '1', mood: 'so so', moods: ['ok', null], tags: ['a,b'], cost: '0.00' }])
  },
)

test.runIf(databases.includes('mysql'))('MySQL: enums, json, unsigned integers, sets', async () => {
  const { definition } = await described(
    'mysql',
    `CREATE TABLE t (id bigint unsigned PRIMARY KEY, size enum('s','it''s') NOT NULL DEFAULT 's', doc json,
      flags set('a','b'), raw binary(2) COMMENT 'Two bytes')`,
  )
  expect(definition.resources.t.fields).toEqual({
    id: 'bigint',
    size: "enum(s|it's) = s",
    doc: 'json',
    flags: '?string',
    raw: '?bytes -- Two bytes',
  })
  const row = { id: '9223372036854775807', size: "it's", doc: ['x'] }
  expect(await withStore(definition, ({ add }) => add('t', row))).toMatchObject([row])
})

test('SQLite: values decide where the declared type does not', async () => {
  const { definition } = await described(
    'sqlite',
    'CREATE TABLE t (id INTEGER PRIMARY KEY, big INTEGER, n, word, seconds DATETIME, kind TEXT DEFAULT "plain", up REFERENCES T)',
    "INSERT INTO t VALUES (1, 9007199254740993, 1.5, 'a', 1700000000, 'b', NULL)",
    'CREATE VIEW counted AS SELECT count(*) AS n FROM t',
    "CREATE VIEW failing AS SELECT json('{') AS n FROM t",
    'CREATE VIRTUAL TABLE search USING fts5(body)',
  )
  expect(Object.keys(definition.resources)).toEqual(['counted', 'search', 't'])
  expect(definition.resources.counted.fields).toEqual({ n: '?int' })
  expect(definition.resources.t.fields).toEqual({
    id: 'int',
    big: '?bigint',
    n: '?float',
    word: '?string',
    seconds: '?int',
    kind: '?string = plain',
    up: '?ref(t)',
  })
})

test('describing creates no file and changes no byte', async () => {
  const path = join(folder(), 'data.db')
  await expect(describeDatabase(`sqlite:${path}`)).rejects.toThrow('There is no SQLite database')
  expect(existsSync(path)).toBe(false)
  await runSql(`sqlite:${path}`, 'PRAGMA journal_mode = delete', 'CREATE TABLE t (n int)')
  const before = readFileSync(path)
  await describeDatabase(`sqlite:${path}`)
  expect([readFileSync(path).equals(before), readdirSync(dirname(path))]).toEqual([true, ['data.db']])
})
