import fc from 'fast-check'
import { beforeAll, describe, expect, test } from 'vitest'
import { joinsOf, lowerComparison } from '../../src/query/lower.ts'
import { COUNT, fieldNode, targetOf, typeOf } from '../../src/query/tree.ts'
import { databases, stores } from '../support/databases.ts'
import { check, FIELDS, filled } from './samples.ts'
import type { Opened } from './support.ts'

const EXACT = ['integer', 'bigint', 'decimal']
const ORDERED = [...EXACT, 'float', 'text', 'date', 'datetime']
const ALL = { kind: 'and', parts: [] }

const named = (alias, name) =>
  fieldNode(
    alias,
    alias.resource.fields.find((field) => field.name === name),
  )

/** Builds a tree from a list of numbers, so that the same list gives the same tree over each store's own model. */
function builder(numbers) {
  let at = 0
  const pick = (options) => options[numbers[at++ % numbers.length] % options.length]
  const oneOf = (...makers) => pick(makers)()
  const fieldsOf = (aliases, storages) =>
    aliases.flatMap((alias) =>
      alias.resource.fields
        .filter(({ storage }) => storages.includes(storage))
        .map((field) => fieldNode(alias, field)),
    )
  const field = (aliases, storages = [...ORDERED, 'bool', 'uuid']) => pick(fieldsOf(aliases, storages))

  function related(aliases, depth, kinds = ['one', 'many', 'links']) {
    const ways = aliases.flatMap((alias) =>
      [...alias.resource.relations.values()]
        .filter(({ kind }) => kinds.includes(kind))
        .map((it) => [alias, it]),
    )
    if (ways.length === 0) return undefined
    const joins = joinsOf(...pick(ways))
    const visible = oneOf(
      () => [targetOf(joins)],
      () => [...aliases, targetOf(joins)],
    )
    return { joins, where: pick([true, false]) ? predicate(visible, depth - 1) : ALL }
  }

  /** Only aggregates whose result does not depend on the order in which floats are added. */
  function aggregate(alias) {
    const of = (name, storages) => {
      const operand = fieldsOf([alias], storages).length > 0 && field([alias], storages)
      return operand ? { kind: 'aggregate', function: name, operand } : COUNT
    }
    return oneOf(
      () => COUNT,
      () => of('distinct', [...ORDERED, 'bool', 'uuid']),
      () => of('sum', EXACT),
      () => of('avg', ['integer', 'decimal']),
      () => of(pick(['min', 'max']), ORDERED),
    )
  }

  function expression(aliases, depth) {
    if (depth <= 0) return field(aliases)
    const subquery = (rows, value) =>
      rows ? { kind: 'subquery', ...rows, value: value(targetOf(rows.joins)) } : field(aliases)
    return oneOf(
      () => field(aliases),
      () => subquery(related(aliases, depth), aggregate),
      () => subquery(related(aliases, depth, ['one']), (alias) => field([alias])),
      () => ({ kind: 'truth', predicate: predicate(aliases, depth - 1) }),
    )
  }

  function comparison(aliases, depth) {
    const operand = expression(aliases, depth)
    const { storage, name } = typeOf(operand)
    const ops = ORDERED.includes(storage) ? ['eq', 'lt', 'lte', 'gt', 'gte'] : ['eq']
    const values = FIELDS[name]?.[1] ?? { text: ['a', 'B'], bool: [true, false] }[storage] ?? [0, 1, 2, 10]
    const others = fieldsOf(aliases, [storage])
    if (others.length > 0 && pick([true, false])) {
      return { kind: 'compare', operand, op: pick(ops), other: pick(others) }
    }
    const op = pick([...ops, 'ne', 'in', 'null', ...(storage === 'text' ? ['contains'] : [])])
    return lowerComparison(operand, { op, value: op === 'in' ? [pick(values), pick(values)] : pick(values) })
  }

  function predicate(aliases, depth) {
    if (depth <= 0) return comparison(aliases, 0)
    return oneOf(
      () => comparison(aliases, depth),
      () => ({ kind: 'exists', ...related(aliases, depth) }),
      () => ({ kind: 'not', part: predicate(aliases, depth - 1) }),
      () => ({
        kind: pick(['and', 'or']),
        parts: [predicate(aliases, depth - 1), predicate(aliases, depth - 1)],
      }),
    )
  }

  /** Starts from one row, from a few or from all, since a relation is compiled differently for each. */
  function start(tables) {
    const from = { resource: tables[pick(['items', 'items', 'groups'])] }
    const id = fieldNode(from, from.resource.key[0])
    const narrowed = pick([
      ALL,
      ALL,
      ...[[2], [1, 3, 4]].map((value) => lowerComparison(id, { op: 'in', value })),
    ])
    return { from, id, where: { kind: 'and', parts: [narrowed, predicate([from], 3)] } }
  }

  const ordering = (by) => ({ by, descending: pick([true, false]) })
  return {
    rows(tables) {
      const { from, id, where } = start(tables)
      const by = expression([from], 2)
      return { from, where, columns: [by, id, expression([from], 2)], orderBy: [ordering(by), ordering(id)] }
    },
    groups(tables) {
      const { from, where } = start(tables)
      const groupBy = Array.from({ length: pick([0, 1, 1, 2]) }, () => expression([from], 1))
      const figure = aggregate(from)
      const orderBy = [...pick([[], [figure]]), ...groupBy].map(ordering)
      return { from, where, groupBy, columns: [...groupBy, figure, aggregate(from)], orderBy }
    },
  }
}

const choices = fc.noBias(fc.array(fc.nat(10_000), { minLength: 120, maxLength: 120 }))

describe.each(databases)('%s runs a query tree as the memory store does', (kind) => {
  let memory: Opened
  let db: Opened
  beforeAll(async () => {
    memory = await filled('memory')
    db = await filled(kind)
  })
  const run = async ({ store, tables }, shape, numbers, more) =>
    store.query({ ...builder(numbers)[shape](tables), ...more })

  test.each(['rows', 'groups'])('for %s', async (shape) => {
    let found = 0
    await check(400, choices, async (numbers) => {
      const expected = await run(memory, shape, numbers)
      found += Math.sign(expected.length)
      expect(await run(db, shape, numbers)).toEqual(expected)
    })
    expect(found).toBeGreaterThan(150)
  })

  test('for groups by a subquery that reads text of the outer row', async () => {
    // With statistics, MariaDB sorts the table itself for this query.
    if (kind === 'mysql') await db.store.sql(['analyze table items, items_labels, labels'], [])
    const groups = ({ store, tables: { items } }) => {
      const from = { resource: items }
      const [group, labels] = ['group', 'labels'].map((name) => joinsOf(from, items.relations.get(name)))
      const isItself = (operand) => ({ kind: 'compare', operand, op: 'eq', other: operand })
      const value = named(targetOf(group), 'id')
      const key = { kind: 'subquery', joins: group, where: isItself(named(from, 'text')), value }
      return store.query({
        from,
        where: { kind: 'exists', joins: labels, where: isItself(named(targetOf(labels), 'name')) },
        groupBy: [key],
        columns: [key, { kind: 'aggregate', function: 'distinct', operand: named(from, 'id') }],
        orderBy: [{ by: key, descending: true }],
      })
    }
    expect(await groups(db)).toEqual(groups(memory))
  })

  test('for the page after a computed value', () =>
    check(200, choices, async (numbers) => {
      const whole = await run(memory, 'rows', numbers)
      const skipped = Math.ceil(whole.length / 2)
      const page = { after: whole[skipped - 1]?.slice(0, 2), limit: 5 }
      expect(await run(db, 'rows', numbers, page)).toEqual(whole.slice(skipped, skipped + 5))
      expect(await run(memory, 'rows', numbers, page)).toEqual(whole.slice(skipped, skipped + 5))
    }))
})

test.each(stores)('%s adds up exact values exactly, and leaves out empty ones', async (kind) => {
  const { store, tables, insert } = await filled(kind)
  await insert(
    'items',
    { code: 'sum', price: '0.10', big: '9007199254740993', ratio: 0.5, count: 1 },
    { code: 'sum', price: '0.20', big: '9007199254740993', ratio: 0.25, count: 2 },
    { code: 'sum', price: '0.05' },
  )
  const from = { resource: tables.items }
  const columns = ['sum price', 'avg price', 'sum big', 'sum ratio', 'avg ratio', 'avg count', 'max price']
    .map((text) => text.split(' '))
    .map(([name, field]) => ({ kind: 'aggregate', function: name, operand: named(from, field) }))
  const figures = (value) =>
    store.query({
      from,
      columns,
      where: lowerComparison(named(from, 'code'), { op: 'eq', value }),
      groupBy: [],
      orderBy: [],
    })
  expect(await figures('sum')).toEqual([['0.35', '0.1167', '18014398509481986', 0.75, 0.375, 1.5, '0.20']])
  expect(await figures('none')).toEqual([['0.00', null, '0', 0, null, null, null]])
})
