import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { freshDatabase, stores } from '../support/databases.ts'
import { by, is, type Opened, open } from './support.ts'

const resources = {
  things: {
    fields: {
      text: '?string',
      count: '?int',
      big: '?bigint',
      ratio: '?float',
      price: '?decimal(10,2)',
      exact: '?decimal',
      active: '?bool',
      day: '?date',
      moment: '?datetime',
      token: '?uuid',
      blob: '?bytes',
      extra: '?json',
      tags: '?set<string>',
    },
  },
  names: { fields: { name: 'string(..3)' }, unique: 'name' },
  odd: {
    table: 'order "by" `x`?',
    fields: JSON.parse(
      '{"group":"int","List Price":"int","a.b":"int","limit":"int","true":"int","why":"int","__proto__":"int","constructor":"?int"}',
    ),
    columns: { why: "wh'y? $1" },
  },
}

const cases = stores.flatMap((kind) => ['UTC', 'Asia/Tokyo'].map((zone) => [kind, zone]))

describe.each(cases)('values in %s under TZ=%s', (kind, zone) => {
  let db: Opened
  beforeAll(async () => {
    vi.stubEnv('TZ', zone)
    expect(new Date(0).getHours()).toBe(zone === 'UTC' ? 0 : 9)
    db = await open(await freshDatabase(kind), { resources })
  })
  afterAll(() => vi.unstubAllEnvs())
  beforeEach(() => db.remove('things'))

  const fill = (field, values) => db.insert('things', ...values.map((value) => ({ [field]: value })))
  const found = (field, op, value) => db.pluck('things', field, is(field, op, value))

  test.each(
    Object.entries({
      text: ['', ' ', 'it\'s \\ "so" ? $1', '1', '007', '😀', 'a\r\nb', 'x'.repeat(100_000)],
      count: [0, -1, 2 ** 40, Number.MAX_SAFE_INTEGER],
      big: ['0', '9007199254740993', '-9223372036854775808', '9223372036854775807'],
      ratio: [0, 0.1, 0.1 + 0.2, -1e-300, 1e21, 1.7976931348623157e308, 5],
      price: ['0.00', '0.99', '-12345678.90'],
      exact: ['0', '100', '123456789012345678901234567890', '-0.000000000000000000000000000001'],
      active: [false, true],
      day: ['2024-03-10', '0001-01-01', '9999-12-31'],
      moment: ['2024-03-10T23:30:00Z', '2024-03-10T00:00:00.000001Z', '0001-01-01T00:00:00.5Z'],
      token: ['0e8f5c0a-1b2c-4d3e-8f90-a1b2c3d4e5f6'],
      blob: ['', 'AP8nXA=='],
    }),
  )('%s comes back as it went in, and is found', async (field, values) => {
    expect((await fill(field, values)).map((row) => row[field])).toEqual(values)
    for (const value of values) expect(await found(field, 'eq', value)).toEqual([value])
    expect(await found(field, 'in', values)).toEqual(values)
  })

  test('JSON comes back as it went in', async () => {
    const values = [['x'], [], {}, 'text', '"1"', 0, false, { z: 1, a: [9007199254740993n, null] }, '\0']
    await fill('extra', values)
    const stored = await db.pluck('things', 'extra')
    expect(stored).toEqual(values)
    expect(Object.keys(stored[7])).toEqual(['z', 'a'])
  })

  test('a row has every field in order, and null where it is empty', async () => {
    const [row] = await db.insert('things', {})
    const empty = Object.keys(resources.things.fields).map((name) => [name, null])
    expect(Object.entries(row)).toEqual([['id', expect.any(Number)], ...empty])
  })

  test.each(
    Object.entries({
      big: ['-10', '-9', '9007199254740992', '9007199254740993'],
      price: ['-10.00', '-9.50', '2.00', '10.00'],
      exact: ['-1.55', '-1.5', '9', '123456789012345678901234567890', '123456789012345678901234567891'],
      moment: ['2024-03-10T00:00:00Z', '2024-03-10T00:00:00.5Z', '2024-03-10T00:00:01Z'],
      text: ['', 'A', 'Z', 'a', 'a\t', 'a ', 'é', '\uffee', '😀'],
    }),
  )('%s sorts and filters by value', async (field, values) => {
    await fill(field, values.toReversed())
    expect((await db.walk('things', { sort: by(field), limit: 2 })).map((row) => row[field])).toEqual(values)
    expect(await found(field, 'gt', values.at(-2))).toEqual([values.at(-1)])
  })

  test('long texts that differ only at their end are each paged once', async () => {
    const rows = await fill(
      'text',
      [...'cab'].map((end) => '😀'.repeat(3000) + end),
    )
    const walked = await db.walk('things', { sort: by('text'), limit: 1 })
    expect(walked.map(({ id }) => id).sort()).toEqual(rows.map(({ id }) => id).sort())
  })

  test('a filter may spell a value otherwise than a row does', async () => {
    await db.insert('things', { moment: '2024-03-10T00:00:00Z', price: '1.50', big: '7', count: 2 })
    expect(await found('moment', 'eq', '2024-03-10T09:00:00+09:00')).toHaveLength(1)
    expect(await found('price', 'eq', 1.5)).toHaveLength(1)
    expect(await found('price', 'lt', '1.50000000000000000001')).toHaveLength(1)
    expect(await found('big', 'eq', 7)).toHaveLength(1)
    expect(await found('big', 'lt', '9'.repeat(30))).toHaveLength(1)
    expect(await found('count', 'lt', 2.5)).toHaveLength(1)
  })

  test.each([
    ['token', 'abc'],
    ['text', 'a\0b'],
    ['text', '\ud800'],
    ['text', { toSqlString: () => '1 or 1' }],
    ['big', '9223372036854775808'],
    ['count', 'many'],
    ['ratio', Number.NaN],
    ['day', '2023-02-30'],
  ])('%s = %o is refused by name, and matches nothing', async (field, value) => {
    await db.insert('things', {})
    await expect(db.insert('things', {}, { [field]: value })).rejects.toMatchObject({
      kind: 'invalid',
      fields: [field],
      row: 1,
    })
    expect(await found(field, 'eq', value)).toEqual([])
    expect(await found(field, 'ne', value)).toEqual([null])
  })

  test('a search takes its text literally', async () => {
    await fill('text', ['5%', '55', 'a_c', 'abc', 'a\\c', 'a!c'])
    expect(await found('text', 'contains', '5%')).toEqual(['5%'])
    for (const sign of '_\\!') expect(await found('text', 'starts', `a${sign}`)).toEqual([`a${sign}c`])
    expect(await found('text', 'ends', '5')).toEqual(['55'])
  })

  test.each([
    ['Мост', 'мост'],
    ['ÉCOLE', 'école'],
    ['ΟΔΟΣ', 'οδος'],
    ['οδος', 'ΟΣ'],
    ['İzmir', 'izmir'],
    ['𐐀x', '𐐨X'],
  ])('%s is found by %s', async (text, search) => {
    await fill('text', [text, 'ecole', '😀'])
    expect(await found('text', 'contains', search)).toEqual([text])
  })

  test('negation keeps nulls', async () => {
    await fill('count', [1, 2, null])
    expect(await found('count', 'ne', 1)).toEqual([2, null])
    expect(await found('count', 'nin', [1, 2])).toEqual([null])
    expect(await found('count', 'nin', [])).toEqual([1, 2, null])
    expect(await db.pluck('things', 'count', { not: is('count', 'gt', 1) })).toEqual([1, null])
  })

  test('long lists of values and of conditions are used whole', async () => {
    await fill('count', [1, 1499, 39_999, 40_000])
    const numbers = Array.from({ length: 40_000 }, (_, index) => index)
    expect(await found('count', 'in', numbers)).toEqual([1, 1499, 39_999])
    const or = numbers.slice(0, 1500).map((number) => is('count', 'eq', number))
    expect(await db.pluck('things', 'count', { or })).toEqual([1, 1499])
  })

  test('has looks for a whole item', async () => {
    await fill('tags', [['a', 'é"'], ['A'], ['ab', '1'], [], null])
    for (const item of ['a', 'é"']) expect(await found('tags', 'has', item)).toEqual([['a', 'é"']])
    expect(await found('tags', 'has', 1)).toEqual([])
  })

  test('case and trailing spaces make values different, and length counts code points', async () => {
    await db.insert('names', ...['a', 'A', 'a ', '😀😀😀'].map((name) => ({ name })))
    expect(await db.pluck('names', 'name', is('name', 'eq', 'a'))).toEqual(['a'])
  })

  test('any name works', async () => {
    const names = Object.keys(resources.odd.fields)
    const given = Object.fromEntries(names.map((name) => [name, 1]))
    const [{ id }] = await db.insert('odd', given)
    for (const name of names) {
      await db.update('odd', { id }, { [name]: 2 })
      const [row] = await db.walk('odd', { where: [is(name, 'eq', 2)], sort: by(name), limit: 1 })
      expect(Object.entries(row)).toContainEqual([name, 2])
    }
  })
})
