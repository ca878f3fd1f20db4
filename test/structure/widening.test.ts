import { describe, expect, test } from 'vitest'
import { describeDatabase } from '../../src/migration/describe/describe.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { migrate, snapshot, start } from './support.ts'

/** Tables that others made, which Kairos has taken over. */
async function adopted(kind, ...statements) {
  const database = await freshDatabase(kind)
  await runSql(database, ...statements)
  const { resources } = (await describeDatabase(database)).definition
  expect((await migrate(database, resources)).steps).toEqual(['create table _kairos_idempotency'])
  return { database, resources }
}

/** Migrates, and holds that nothing is left for a second run. */
async function applied(database, resources) {
  const { steps } = await migrate(database, resources)
  expect((await migrate(database, resources)).steps).toEqual([])
  return steps
}

/** Holds that a dry run and a real one both refuse, and change nothing. */
async function refused(database, resources, reason, options = {}) {
  const before = await snapshot(database)
  for (const dryRun of [true, false]) {
    await expect(migrate(database, resources, { ...options, dryRun })).rejects.toThrow(reason)
  }
  expect(await snapshot(database)).toEqual(before)
}

describe.runIf(databases.includes('postgres'))('a PostgreSQL array', () => {
  const withArray = (type, value) =>
    adopted(
      'postgres',
      "CREATE TYPE mood AS ENUM ('sad', 'glad')",
      'CREATE DOMAIN code AS varchar(4)',
      `CREATE TABLE t (id int PRIMARY KEY, a ${type}[] DEFAULT '{}')`,
      `INSERT INTO t VALUES (1, '{${value},NULL}')`,
    )

  test.each([
    ['varchar(10)', 'a', 'string(..30)', 'x'.repeat(30)],
    ['varchar(10)', 'a', 'string', 'x'.repeat(300)],
    ['mood', 'sad', 'enum(sad|glad|calm)', 'calm'],
    ['mood', 'sad', 'string', 'anything'],
    ['numeric(4,2)', '1.25', 'decimal(8,3)', '12345.678'],
    ['numeric(4,2)', '1.25', 'decimal', '12345.678'],
    ['int', '1', 'bigint', '9007199254740993'],
  ])('of %s with %s widens to %s', async (type, stored, wider, value) => {
    const { database, resources } = await withArray(type, stored)
    resources.t.fields.a = `?stream<?${wider}>`
    expect(await applied(database, resources)).toEqual([expect.stringContaining('change column t.a')])
    await start(database, resources, async ({ add, list }) => {
      await add('t', { id: 2, a: [value] })
      const [old, added] = await list('t')
      expect([old.a, added.a]).toEqual([[expect.stringContaining(stored), null], [value]])
    })
  })

  test.each([
    ['numeric(30,20)', '1.00000000000000000001', 'decimal(30,2)', 'the value in 1 row would not fit'],
    ['int', '1', 'string', 'Kairos does not convert integer[]'],
    ['code', 'a', 'string(..8)', 'the domain code'],
  ])('of %s with %s does not become %s', async (type, stored, next, reason) => {
    const { database, resources } = await withArray(type, stored)
    resources.t.fields.a = `?stream<?${next}>`
    await refused(database, resources, reason)
  })
})

describe.runIf(databases.includes('mysql'))('MySQL text', () => {
  test.each([
    ['tinytext', 5000, 'text'],
    ['tinytext', 100, 'varchar'],
    ['text', 20_000, 'mediumtext'],
    ['text', 5000, 'text'],
  ])('%s holds %i characters of four bytes as %s', async (type, length, wider) => {
    const { database, resources } = await adopted(
      'mysql',
      `CREATE TABLE t (id int PRIMARY KEY, a ${type} CHARSET utf8mb4, KEY (a(9)))`,
    )
    resources.t.fields.a = `?string(..${length})`
    await applied(database, resources)
    await start(database, resources, ({ add }) => add('t', { id: 1, a: '😀'.repeat(length) }))
    expect((await snapshot(database)).find(({ name }) => name === 't').columns.get('a').baseType).toBe(wider)
  })
})

describe.each(databases)('a generated column on %s', (kind) => {
  const withGenerated = () =>
    adopted(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY, a varchar(90), b varchar(60) GENERATED ALWAYS AS (lower(a)) STORED,
        c decimal(4,2) GENERATED ALWAYS AS (id * 2) STORED,
        d varchar(60) GENERATED ALWAYS AS (lower(a)) ${kind === 'postgres' ? 'STORED' : 'VIRTUAL'})`,
      "INSERT INTO t (id, a) VALUES (1, 'A')",
    )

  test('is widened, and keeps its expression', async () => {
    const { database, resources } = await withGenerated()
    Object.assign(resources.t.fields, { b: '?string(..90)', c: '?decimal(8,2)', d: '?string' })
    expect(await applied(database, resources)).toHaveLength(3)
    await runSql(database, `INSERT INTO t (id, a) VALUES (500, '${'X'.repeat(90)}')`)
    expect(await start(database, resources, ({ list }) => list('t'))).toMatchObject([
      { b: 'a', c: '2.00', d: 'a' },
      { b: 'x'.repeat(90), c: '1000.00', d: 'x'.repeat(90) },
    ])
  })

  test('is not converted to another type', async () => {
    const { database, resources } = await withGenerated()
    resources.t.fields.b = '?int'
    await refused(database, resources, 'it is a generated column')
  })
})

describe.runIf(databases.includes('postgres'))('a PostgreSQL counter', () => {
  test.each(['serial', 'smallserial', "int DEFAULT nextval('ids')", 'int GENERATED BY DEFAULT AS IDENTITY'])(
    'of type %s counts past 32 bits as a bigint',
    async (type) => {
      const { database, resources } = await adopted(
        'postgres',
        'CREATE SEQUENCE ids AS int',
        `CREATE TABLE "T" (id ${type} PRIMARY KEY, n int)`,
      )
      resources.T.fields.id = 'bigint'
      await applied(database, resources)
      await runSql(
        database,
        `SELECT setval(coalesce(pg_get_serial_sequence('"T"', 'id'), 'ids'), 2147483647)`,
      )
      const rows = await start(database, resources, ({ add }) => add('T', { n: 1 }))
      expect(rows).toMatchObject([{ id: '2147483648' }])
    },
  )
})

describe.each(databases.filter((kind) => kind !== 'sqlite'))('a column that becomes a ref on %s', (kind) => {
  const withColumns = (key, column, value) =>
    adopted(
      kind,
      `CREATE TABLE p (id ${key} PRIMARY KEY)`,
      `CREATE TABLE t (id int PRIMARY KEY, z ${column})`,
      `INSERT INTO p VALUES (${value})`,
      `INSERT INTO t VALUES (1, ${value})`,
    )
  const MISMATCHES = {
    mysql: [
      ['int unsigned', 'int', '1'],
      ['int', 'smallint', '1'],
      ['bigint', 'bigint unsigned', '1'],
      ['varchar(4) CHARSET latin1', 'varchar(4) CHARSET utf8mb4', "'é'"],
      ['varchar(4) COLLATE utf8mb4_unicode_ci', 'varchar(4) COLLATE utf8mb4_general_ci', "'a'"],
    ],
    postgres: [['int', 'numeric', '1']],
  }

  test.each(MISMATCHES[kind])('takes the type %s of the key in place of %s', async (key, column, value) => {
    const { database, resources } = await withColumns(key, column, value)
    resources.t.fields.z = '?ref(p)'
    await applied(database, resources)
    await expect(runSql(database, 'DELETE FROM p')).rejects.toThrow(/foreign key/)
  })

  test('can point to a new table, and then to another', async () => {
    const { database, resources } = await adopted(
      kind,
      'CREATE TABLE p (id smallint PRIMARY KEY)',
      'CREATE TABLE t (id int PRIMARY KEY, z int)',
    )
    resources.fresh = { fields: { n: 'int' } }
    for (const target of ['fresh', 'p']) {
      resources.t.fields.z = `?ref(${target})`
      expect(await applied(database, resources)).toContain(`add foreign key from t.z to ${target}`)
    }
  })

  test.runIf(kind === 'mysql')('is refused before any step if it cannot match the key', async () => {
    const { database, resources } = await withColumns('int unsigned', 'int', '1')
    await runSql(database, 'INSERT INTO t VALUES (2, -1)')
    resources.t.fields.z = '?ref(p)'
    await refused(database, resources, 'the value in 1 row points to no row')
    await runSql(database, 'DELETE FROM t WHERE id = 2')
    resources.p.fields.id = 'bigint'
    await refused(database, resources, /t\.z would be bigint and p\.id would be bigint.* unsigned/)
  })
})

describe.runIf(databases.includes('postgres'))('a PostgreSQL column that something uses', () => {
  const usedBy = (statement) =>
    adopted(
      'postgres',
      "CREATE TYPE mood AS ENUM ('sad')",
      'CREATE TABLE t (id int PRIMARY KEY, a varchar(4), b varchar(4), m mood)',
      statement,
    )

  test.each([
    ['view names', 'CREATE VIEW names AS SELECT a, m FROM t'],
    ['materialized view names', 'CREATE MATERIALIZED VIEW names AS SELECT a FROM t'],
    ['policy own on table t', "CREATE POLICY own ON t USING (a = 'x')"],
    ['generated column t.g', 'ALTER TABLE t ADD g text GENERATED ALWAYS AS (lower(a)) STORED'],
    [
      'trigger quiet on table t',
      'CREATE TRIGGER quiet BEFORE UPDATE OF a ON t FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
    ],
  ])('keeps its type, and the refusal names the %s', async (user, statement) => {
    const { database, resources } = await usedBy(statement)
    Object.assign(resources.t.fields, { a: 'string(..4)', b: '?string(..8)', m: '?enum(sad|glad)' })
    await applied(database, resources)
    resources.t.fields.a = 'string(..8)'
    await refused(database, resources, `the ${user} uses it. Drop that, migrate, and create it again.`)
  })

  test('is not dropped from under a view, and neither is its table', async () => {
    const { database, resources } = await usedBy('CREATE VIEW names AS SELECT a FROM t')
    delete resources.t.fields.a
    await refused(database, resources, 't.a: the view names uses it', { allowDataLoss: true })
    delete resources.t
    await refused(database, resources, 'table t: the view names uses it', { allowDataLoss: true })
  })
})

test.each(databases)('a plain int key on %s becomes a counter unless the file says "key"', async (kind) => {
  for (const fields of [{ n: '?int' }, { id: 'int', n: '?int' }]) {
    const { database, resources } = await adopted(
      kind,
      'CREATE TABLE t (id int NOT NULL PRIMARY KEY, n int)',
      'INSERT INTO t VALUES (7, 1)',
    )
    expect(resources.t).toEqual({ key: 'id', fields: { id: 'int', n: '?int' } })
    expect(await applied(database, { t: { fields } })).toEqual(['change column t.id: auto-increment'])
    expect(await start(database, { t: { fields } }, ({ add }) => add('t', { n: 2 }))).toMatchObject([
      { id: 8 },
    ])
  }
})
