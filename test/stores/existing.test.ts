import { describe, expect, test, vi } from 'vitest'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { by, is, open } from './support.ts'

vi.stubEnv('TZ', 'Asia/Tokyo')

const UUID = '0e8f5c0a-1b2c-4d3e-8f90-a1b2c3d4e5f6'
const MOMENTS = ['2009-01-01T00:00:00Z', '2009-01-01T09:30:00.5Z']

/** The column, the field, what another program stored (as SQL, in ascending order), and what that reads as. */
const COLUMNS = {
  sqlite: [
    ['numeric(10,2)', 'decimal(10,2)', '-1, 0.99, 2.5, 10', ['-1.00', '0.99', '2.50', '10.00']],
    ['text', 'decimal(10,2)', "'+9.5', '10', '011.10'", ['9.50', '10.00', '11.10']],
    ['datetime', 'datetime', "'2009-01-01 00:00:00', '2009-01-01T08:30:00.50-01:00'", MOMENTS],
    ['datetime', 'datetime', '1230768000, 1230802200500', MOMENTS],
    ['datetime', 'datetime', "2454832.5, '2009-01-01 09:30:00.500'", MOMENTS],
    ['date', 'date', "'2024-03-10 00:00:00', '2024-03-11'", ['2024-03-10', '2024-03-11']],
    ['boolean', 'bool', "'f', 'TRUE'", [false, true]],
    ['', 'int', "'9', '10'", [9, 10]],
    ['', 'string', "10, 2.5, 'a'", ['10', '2.5', 'a']],
    ['string', 'string', "10, 9, 'a'", ['10', '9', 'a']],
    ['integer', 'bigint', '9, 9007199254740993', ['9', '9007199254740993']],
  ],
  postgres: [
    ['int4', 'int', '-1, 2147483647', [-1, 2147483647]],
    ['numeric(10,0)', 'int', '9, 10', [9, 10]],
    ['real', 'float', '0.1, 0.2', [0.1, 0.2]],
    ['float8', 'decimal', '0.0000001, 1e21', ['0.0000001', '1000000000000000000000']],
    ['smallint', 'bool', '0, 1', [false, true]],
    ['timestamp', 'datetime', "'2009-01-01', '2009-01-01 09:30:00.5'", MOMENTS],
    ['text', 'datetime', "'2009-01-01 09:00:00+09', '2009-01-01 09:30:00.5'", MOMENTS],
    ['text', 'bigint', "'9', '10'", ['9', '10']],
    ['char(4)', 'string', "'a', 'b c'", ['a', 'b c']],
    ['mood', 'enum(sad|glad)', "'glad', 'sad'", ['glad', 'sad']],
    ['uuid', 'string', `'${UUID}'`, [UUID]],
    [
      'interval',
      'string',
      "'-1 year 2 mons', '03:00:00.5', '2 days', '10 days 1:00'",
      ['-10 mons', '03:00:00.5', '2 days', '10 days 01:00:00'],
    ],
    ['time', 'string', "'9:00', '10:00:00.25', '24:00'", ['09:00:00', '10:00:00.25', '24:00:00']],
    ['timetz', 'string', "'10:00+05:30', '09:00+00'", ['10:00:00+05:30', '09:00:00+00']],
    ['cidr', 'string', "'9.0.0.0/8', '10.0.0.0/8', '::1'", ['9.0.0.0/8', '10.0.0.0/8', '::1/128']],
    ['macaddr', 'string', "'08002b010203'", ['08:00:2b:01:02:03']],
    ['int4range', 'string', "'empty', '[2,5)', '[10,)'", ['empty', '[2,5)', '[10,)']],
    ['tsvector', 'string', "'a b'", ["'a' 'b'"]],
    ['inet', 'string', "'10.0.0.1', '10.1.0.0/16'", ['10.0.0.1', '10.1.0.0/16']],
    ['point', 'string', "'(1,2)'", ['(1,2)']],
  ],
  mysql: [
    [
      'bigint unsigned',
      'bigint',
      '18446744073709551614, 18446744073709551615',
      ['18446744073709551614', '18446744073709551615'],
    ],
    ['int(5) zerofill', 'int', '9, 10', [9, 10]],
    ['float', 'float', '0.1, 0.2', [0.1, 0.2]],
    ['tinyint(1)', 'bool', '0, 2', [false, true]],
    ['bit(1)', 'bool', '0, 1', [false, true]],
    ['tinyint(1)', 'int', '0, 2', [0, 2]],
    ['timestamp(3) null', 'datetime', "'2009-01-01', '2009-01-01 09:30:00.5'", MOMENTS],
    ['varchar(40)', 'datetime', "'2009-01-01T00:00:00Z', '2009-01-01 09:30:00.5'", MOMENTS],
    ['varchar(9)', 'bigint', "'9', '10'", ['9', '10']],
    ['varchar(9) charset latin1', 'string', "'a', 'é'", ['a', 'é']],
    ["enum('sad', 'glad')", 'enum(sad|glad)', "'glad', 'sad'", ['glad', 'sad']],
    [
      'time',
      'string',
      "'-02:00', '-01:00', '20:00', '100:00'",
      ['-02:00:00', '-01:00:00', '20:00:00', '100:00:00'],
    ],
    ['year', 'int', '1999, 2024', [1999, 2024]],
    ['year', 'string', '1999, 2024', ['1999', '2024']],
    ['bit(8)', 'string', '3, 4', ['11', '100']],
    ["set('b','a')", 'string', "'', 'a', 'a,b'", ['', 'a', 'b,a']],
    ['point', 'string', 'point(1.5,2)', ['POINT(1.5 2)']],
  ],
}

const PREPARATIONS = { sqlite: [], postgres: ["create type mood as enum ('sad', 'glad')"], mysql: [] }

/** A table `items` of somebody else's, whose column `value` has these values. */
async function withColumn(kind, column, type, literals = '') {
  const url = await freshDatabase(kind)
  const rows = (literals ? literals.split(', ') : []).map(
    (literal, id) => `insert into items values (${id}, ${literal})`,
  )
  await runSql(
    url,
    ...PREPARATIONS[kind],
    `create table items (id integer primary key, value ${column})`,
    ...rows,
  )
  const items = { key: 'id', fields: { id: 'int', value: `?${type}` } }
  return open(url, { migrate: false, resources: { items } })
}

const walked = async (db, sort) =>
  (await db.walk('items', { sort: by(sort), limit: 1 })).map(({ value }) => value)

async function expectSameJson({ store, tables, select }) {
  const json = store.selectJson?.(tables.items, { where: [], sort: [] }, tables.items.fields)
  if (json) expect(json).toEqual((await select('items')).map((row) => JSON.stringify(row)))
}

describe.each(databases)("somebody else's table in %s", (kind) => {
  test.each(COLUMNS[kind])(
    '%s as %s is read, sorted, found and written',
    async (column, type, literals, values) => {
      const db = await withColumn(kind, column, type, literals)
      expect(await walked(db, 'value')).toEqual(values)
      expect(await walked(db, '-value')).toEqual(values.toReversed())
      expect(await db.pluck('items', 'value', is('value', 'in', [...values, values[0]]))).toEqual(values)
      for (const value of values)
        expect(await db.pluck('items', 'value', is('value', 'eq', value))).toEqual([value])
      await expectSameJson(db)
      if (column === 'point') return
      expect(await db.update('items', { id: 0 }, { value: values.at(-1) })).toEqual({
        id: 0,
        value: values.at(-1),
      })
    },
  )

  test('a key that the database generates is given back', async () => {
    const url = await freshDatabase(kind)
    const random = { sqlite: 'hex(randomblob(8))', postgres: 'md5(random()::text)', mysql: 'uuid()' }[kind]
    await runSql(
      url,
      `create table items (code varchar(40) default (${random}) primary key, size int default 3)`,
    )
    const items = { key: 'code', generated: ['code', 'size'], fields: { code: 'string', size: '?int' } }
    const db = await open(url, { migrate: false, resources: { items } })
    const rows = await db.insert('items', {}, { size: null }, { code: 'mine' })
    expect(rows.map(({ size }) => size)).toEqual([3, null, 3])
    expect(await db.select('items')).toEqual(expect.arrayContaining(rows))
  })

  test('a check refuses a row as invalid, and a table with no key is a list', async () => {
    const db = await withColumn(kind, 'int check (value > 0)', 'int')
    const inserting = db.insert('items', { id: 1, value: 1 }, { id: 2, value: 0 })
    await expect(inserting).rejects.toMatchObject({ kind: 'invalid', row: 1 })

    const url = await freshDatabase(kind)
    await runSql(
      url,
      'create view pairs as select 2 as a, 1 as b union all select 1, null union all select 1, 5',
    )
    const view = await open(url, {
      migrate: false,
      resources: { pairs: { key: [], fields: { a: 'int', b: '?int' } } },
    })
    expect((await view.walk('pairs', { limit: 1 })).map(Object.values)).toEqual([
      [1, 5],
      [1, null],
      [2, 1],
    ])
  })

  const unfit = {
    sqlite: [['numeric', 'decimal', '1', '1.00000000000000000001']],
    postgres: [
      ['int4', 'int', '1', 2 ** 40],
      ['real', 'float', '1', 1e300],
      ['mood', 'string', "'sad'", 'tired'],
      ['uuid', 'string', `'${UUID}'`, 'abc'],
    ],
    mysql: [
      ['int', 'int', '1', 2 ** 40],
      ['decimal(5,2)', 'decimal', '1', '1.001'],
      ['varchar(9) charset latin1', 'string', "'a'", 'я'],
      ['varchar(9) charset utf8mb3', 'string', "'a'", '😀'],
      ['varchar(2)', 'string', "'a'", 'abc'],
    ],
  }
  test.each(unfit[kind])(
    '%s as %s refuses what it cannot hold, yet compares with it',
    async (column, type, literal, value) => {
      const db = await withColumn(kind, column, type, literal)
      await expect(db.insert('items', { id: 9, value })).rejects.toMatchObject({
        kind: 'invalid',
        fields: ['value'],
      })
      expect(await db.pluck('items', 'id', is('value', 'eq', value))).toEqual([])
      expect(await db.pluck('items', 'id', is('value', 'lt', value))).toEqual([0])
    },
  )
})

test.each(['int', 'float', 'bigint', 'decimal(10,2)', 'datetime', 'date', 'string'])(
  'mixed values in an SQLite column read as %s are each paged once',
  async (type) => {
    const db = await withColumn(
      'sqlite',
      'numeric',
      type,
      "1, 2.5, 0.30000000000000004, '', 'n/a', null, 9007199254740993, 1e30",
    )
    const ids = (await db.walk('items', { sort: by('value'), limit: 1 })).map(({ id }) => id)
    expect(ids.sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7])
    await expectSameJson(db)
  },
)

test.runIf(databases.includes('postgres')).each([
  ['text[]', 'set<string>', ['a,b', '"', 'NULL', '\\', '']],
  ['int4[]', 'set<int>', [1, -2]],
  ['int8[]', 'set<bigint>', ['9007199254740993']],
  ['numeric(30,2)[]', 'set<decimal(30,2)>', ['1234567890123456789012345.10']],
  ['bool[]', 'set<bool>', [false, true]],
  ['timestamp[]', 'set<datetime>', MOMENTS],
  ['mood[]', 'set<string>', ['glad']],
  ['jsonb', 'set<int>', [1, 2]],
])('a PostgreSQL %s is a list', async (column, type, value) => {
  const db = await withColumn('postgres', column, type)
  const rows = [
    { id: 1, value },
    { id: 2, value: [] },
    { id: 3, value: null },
  ]
  expect(await db.insert('items', ...rows)).toEqual(rows)
  expect(await db.pluck('items', 'id', is('value', 'has', value[0]))).toEqual([1])
  expect(await db.pluck('items', 'id', is('value', 'has', 2 ** 40))).toEqual([])
})
