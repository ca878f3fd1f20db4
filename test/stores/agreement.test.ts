import fc from 'fast-check'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases } from '../support/databases.ts'
import { check, FIELDS, filled, valueFor } from './samples.ts'
import type { Opened } from './support.ts'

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

  test('on a cursor with any value, unless it refuses one that is not of the type', async () => {
    const outcomes = new Set()
    const anyValue = (field) => fc.oneof(valueFor(field), fc.anything(), fc.string({ unit: 'binary' }))
    const cursors = level
      .filter(({ field }) => field !== 'id')
      .chain((first) => fc.tuple(fc.constant(first), anyValue(first.field)))
    await check(300, cursors, async ([first, value]) => {
      const query = { sort: [first], limit: 2, after: { id: 1, [first.field]: value } }
      const answer = await db.select('items', query).catch((error) => error)
      const outcome = FIELDS[first.field][1].includes(value)
        ? 'agreed'
        : Array.isArray(answer)
          ? 'rows'
          : 'refused'
      outcomes.add(outcome)
      if (outcome === 'agreed') expect(answer).toEqual(await memory.select('items', query))
      else if (outcome === 'rows') expect(answer.length).toBeLessThanOrEqual(2)
      else expect(answer).toMatchObject({ kind: 'invalid' })
    })
    expect([...outcomes]).toEqual(expect.arrayContaining(['agreed', 'refused']))
  })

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
