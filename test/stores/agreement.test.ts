import fc from 'fast-check'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases, freshDatabase } from '../support/databases.ts'
import { type Opened, open } from './support.ts'

/** For each field its type, and values that are few enough to tie and odd enough to trip. */
const FIELDS = {
  text: [
    '?string',
    ['', 'a', 'A', 'a ', 'ab', 'é', 'É', '%', '_', '\\', 'Мост', 'ς', 'Σ', '😀', '\uffee', '10', '9'],
  ],
  code: ['string(..8)', ['a', 'B', 'b', 'a ', 'ß']],
  status: ['?enum(live|draft|Gone)', ['live', 'draft', 'Gone']],
  count: ['?int', [0, -1, 2, 10, 2 ** 40]],
  big: ['?bigint', ['-3', '0', '9007199254740992', '9007199254740993']],
  ratio: ['?float', [0, 0.1, 0.1 + 0.2, 0.3, -1e-7, 1e21, 3]],
  price: ['?decimal(10,2)', ['0.00', '-0.50', '9.99', '10.00', '-10.00']],
  exact: ['?decimal', ['0', '-1.5', '-1.55', '10', '9', '0.10000000000000000001', '0.1']],
  active: ['?bool', [true, false]],
  day: ['?date', ['0999-01-01', '2024-03-10', '2024-12-01']],
  moment: ['?datetime', ['2024-03-10T00:00:00Z', '2024-03-10T00:00:00.5Z', '2024-03-10T00:00:00.000001Z']],
  token: ['?uuid', ['00000000-0000-4000-8000-0000000000ff', 'f0000000-0000-4000-8000-000000000000']],
  blob: ['?bytes', ['', 'AA==', '/w==']],
  tags: ['?set<string>', [[], ['a'], ['A', 'é'], ['a', '%']]],
  groupId: ['?ref(groups)', [1, 2, 3]],
}
const fields = Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, type]))
const resources = {
  groups: { fields: { name: '?string' } },
  items: { fields, index: ['code', 'count', 'price', 'moment', 'active', ['status', 'day']] },
}
const groups = [
  { id: 1, name: 'a' },
  { id: 2, name: 'b' },
  { id: 3, name: null },
]

const valueFor = (name) => fc.constantFrom(...FIELDS[name][1])
const storedValue = (name) =>
  fields[name][0] === '?' ? fc.option(valueFor(name), { freq: 3 }) : valueFor(name)
const anyItem = fc.record(Object.fromEntries(Object.keys(FIELDS).map((name) => [name, storedValue(name)])))
const items = fc.sample(anyItem, { seed: 1, numRuns: 40 })

function comparisonOn(field) {
  const of = (value, ...ops) => fc.record({ field: fc.constant(field), op: fc.constantFrom(...ops), value })
  const empty = of(fc.boolean(), 'null')
  if (field === 'tags') return fc.oneof(empty, of(valueFor('text'), 'has'))
  const ops = ['eq', 'ne']
  if (!['active', 'blob'].includes(field)) ops.push('lt', 'lte', 'gt', 'gte')
  if (['text', 'code', 'status'].includes(field)) ops.push('contains', 'starts', 'ends')
  const one = of(valueFor(field), ...ops)
  return fc.oneof(one, one, empty, of(fc.array(valueFor(field), { maxLength: 3 }), 'in', 'nin'))
}

const { condition } = fc.letrec((tie) => ({
  parts: fc.array(tie('condition'), { maxLength: 3 }),
  condition: fc.oneof(
    { maxDepth: 3 },
    { weight: 8, arbitrary: fc.constantFrom(...Object.keys(FIELDS)).chain(comparisonOn) },
    fc.record({ or: tie('parts') }),
    fc.record({ and: tie('parts') }),
    fc.record({ not: tie('condition') }),
    tie('parts').map((where) => ({ relation: 'group', where: [{ relation: 'items', where }] })),
  ),
}))
const sortable = ['id', ...Object.keys(FIELDS).filter((name) => !['blob', 'tags'].includes(name))]
const level = fc.record({ field: fc.constantFrom(...sortable), direction: fc.constantFrom('asc', 'desc') })
const where = fc.array(condition, { maxLength: 2 })
const sort = fc.array(level, { maxLength: 3 })
const anyQuery = fc.record(
  { where, sort, limit: fc.nat(50), offset: fc.nat(5) },
  { requiredKeys: ['where', 'sort'] },
)

async function filled(kind) {
  const db = await open(await freshDatabase(kind), { resources })
  await db.insert('groups', ...groups)
  await db.insert('items', ...items)
  return db
}

const check = (numRuns, arbitrary, holds) =>
  fc.assert(fc.asyncProperty(arbitrary, holds), { seed: 7, numRuns })

describe.each(databases)('%s agrees with the memory store', (kind) => {
  let memory: Opened
  let db: Opened
  beforeAll(async () => {
    memory = await filled('memory')
    db = await filled(kind)
  })

  test('on filters, sorts and counts', () =>
    check(400, anyQuery, async (query) => {
      expect(await db.select('items', query)).toEqual(await memory.select('items', query))
      const total = memory.store.count(memory.tables.items, query.where)
      expect(await db.store.count(db.tables.items, query.where)).toBe(total)
    }))

  test('and meets any cursor with rows or a refusal', () =>
    check(
      200,
      fc.tuple(level, fc.oneof(fc.anything(), fc.string({ unit: 'binary' }))),
      async ([first, value]) => {
        const query = { sort: [first], limit: 2, after: { id: 1, [first.field]: value } }
        await db.select('items', query).catch((error) => expect(error).toMatchObject({ kind: 'invalid' }))
      },
    ))

  test('on page walks', () =>
    check(100, fc.record({ where, sort, limit: fc.integer({ min: 2, max: 15 }) }), async (query) => {
      const whole = await memory.select('items', { ...query, limit: undefined })
      expect(await db.walk('items', query)).toEqual(whole)
      expect(await memory.walk('items', query)).toEqual(whole)
    }))
})

test("SQLite's JSON is that of the rows", async () => {
  const db = await filled('sqlite')
  const { items } = db.tables
  await check(200, fc.tuple(anyQuery, fc.subarray([...items.fields])), async ([query, chosen]) => {
    const rows = await db.select('items', query)
    const expected = rows.map((row) =>
      JSON.stringify(
        row,
        chosen.map(({ name }) => name),
      ),
    )
    expect(db.store.selectJson(items, query, chosen)).toEqual(expected)
  })
})
