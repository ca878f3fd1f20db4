import { describe, expect, test } from 'vitest'
import { createModel } from '../../src/rest/model.ts'
import { databases, freshDatabase } from '../support/databases.ts'
import { importText, storedRows, withStore } from './support.ts'

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1)).join('\n')

describe.each(databases)('on %s', (kind) => {
  const modelOf = async (resources) => createModel({ resources, database: await freshDatabase(kind) })
  const staff = { staff: { fields: { name: 'string', bossId: '?ref(staff)' }, unique: ['name'] } }

  test('a bad value in the last of 100,000 rows is reported at its line, and nothing is stored', async () => {
    const model = await modelOf({ items: { fields: { stock: 'int' } } })
    const text = `stock\n${lines(99_999, String)}\nmany\n`
    expect(await importText(model, 'items', text)).toEqual({
      faults: ['100001:1 stock invalid_type'],
      count: 1,
    })
    expect(await storedRows(model)).toEqual({ items: [] })
  })

  test('given ids are kept, and generated ones are fresh', async () => {
    const model = await modelOf(staff)
    expect(await importText(model, 'staff', 'id,name\n,a\n1,b\n,c\n7,d')).toEqual({ created: 4, updated: 0 })
    await withStore(model, (store) =>
      store.transaction((tx) => tx.insert(model.resources.get('staff'), [{ name: 'e', bossId: null }])),
    )
    const rows = (await storedRows(model)).staff
    expect(rows.map(({ name }) => name)).toEqual(['b', 'd', 'a', 'c', 'e'])
    expect(rows.slice(0, 2).map(({ id }) => id)).toEqual([1, 7])
  })

  test.each(['?ref(nodes)', 'ref(nodes)'])('a %s may point to a later row, in a circle too', async (next) => {
    const model = await modelOf({ nodes: { fields: { next } } })
    const nextOf = (id) => (id <= 3 ? 1200 + id : id === 5 ? 6 : id === 4 ? 4 : id - 1)
    await importText(model, 'nodes', `id,next\n${lines(1203, (id) => `${id},${nextOf(id)}`)}`)
    const { nodes } = await storedRows(model)
    expect(nodes).toHaveLength(1203)
    expect(nodes.filter(({ id, next }) => next !== nextOf(id))).toEqual([])
  })

  test('faults of every kind come in the order of the file, and none echoes another', async () => {
    const model = await modelOf({
      teams: { fields: { name: 'string' } },
      staff: { fields: { ...staff.staff.fields, teamId: '?ref(teams)' }, unique: ['name'] },
    })
    await importText(model, 'staff', 'id,name\n1,stored')
    const before = await storedRows(model)
    const rows = [
      '2,a,99,',
      '1,b,,',
      '3,stored,,',
      '4,c,3,',
      '5,d,,8',
      '6,,,',
      '7,e,6,',
      '7,f,,',
      '8,a,,',
      '9,g,x,',
    ]
    expect(await importText(model, 'staff', `id,name,bossId,teamId\n${rows.join('\n')}`)).toEqual({
      faults: [
        '2:5 bossId missing_ref',
        '3:1 id duplicate',
        '4:3 name duplicate',
        '6:6 teamId missing_ref',
        '7:3 name missing',
        '9:1 id duplicate',
        '10:3 name duplicate',
        '11:5 bossId invalid_type',
      ],
      count: 8,
    })
    expect(await storedRows(model)).toEqual(before)
  })

  test('a file that is imported twice has the first hundred duplicates and their count', async () => {
    const model = await modelOf(staff)
    const text = `id,name\n${lines(1500, (id) => `${id},n${id}`)}`
    await importText(model, 'staff', text)
    const { faults, count } = await importText(model, 'staff', text)
    expect([faults.length, faults.at(-1), count]).toEqual([100, '101:1 id duplicate', 1500])
  })

  test('an upsert changes the given fields, and creates the rows that are new', async () => {
    const fields = { shop: 'string(..9)', code: 'bigint', name: 'string = new', stock: 'int' }
    const model = await modelOf({ items: { key: ['shop', 'code'], fields, timestamps: true } })
    const old = '2020-01-01T00:00:00Z'
    await importText(model, 'items', `shop,code,name,stock,createdAt,updatedAt\na,1,kept,1,${old},${old}`)
    const changes = 'shop,code,stock\na,01,5\nb,1,6\nb,1,7'
    expect(await importText(model, 'items', changes, { upsert: true })).toEqual({ created: 1, updated: 2 })
    const { items } = await storedRows(model)
    expect(items).toMatchObject([
      { shop: 'a', name: 'kept', stock: 5, createdAt: old },
      { shop: 'b', name: 'new', stock: 7 },
    ])
    expect(items[0].updatedAt > old).toBe(true)
  })

  test('an upsert may point to a new row, and is refused whole for a duplicate', async () => {
    const model = await modelOf(staff)
    await importText(model, 'staff', 'id,name\n1,a\n2,b')
    await importText(model, 'staff', 'id,name,bossId\n1,a,3\n3,c,', { upsert: true })
    const { faults } = await importText(model, 'staff', 'id,name\n1,z\n2,c', { upsert: true })
    expect(faults).toEqual(['3:3 name duplicate'])
    expect((await storedRows(model)).staff[0]).toEqual({ id: 1, name: 'a', bossId: 3 })
  })

  test('a dry run finds what the database would refuse, and stores nothing', async () => {
    const model = await modelOf(staff)
    expect(await importText(model, 'staff', 'name\na\nb', { dryRun: true })).toEqual({
      created: 2,
      updated: 0,
    })
    expect(await importText(model, 'staff', 'name\na\na', { dryRun: true })).toMatchObject({ count: 1 })
    expect(await storedRows(model)).toEqual({ staff: [] })
  })
})

describe('JSON', () => {
  const fields = { title: 'string', price: '?decimal(30,2)', 'author?': { name: 'string' } }
  const modelOf = async () =>
    createModel({ resources: { books: { fields } }, database: await freshDatabase('sqlite') })
  const one = '{"title": "a ] } \\" , \\\\", "price": 1234567890123456789012.34}'
  const two = '{"id": 5, "title": "b", "author": {"name": "c"}}'

  test.each(
    Object.entries({
      'a list': `[${one},${two}]`,
      'a list with comments': `\ufeff[\r\n  ${one}, // first ]\r\n  /* " */ ${two},\r\n]\r\n`,
      'JSON Lines': `${one}\r\n\r\n${two}`,
      'indented maps in a row': `${one}\n${two}`.replaceAll(', "', ',\n  "'),
      'a db.json': `{\n"authors": [{}],\n"books": [${one}, ${two}]\n}`,
      'an answer of the API': `{"data":[${one},${two}],"next":null}`,
      'UTF-16': Buffer.from(`\ufeff[${one},${two}]`, 'utf16le'),
    }),
  )('may be %s', async (_, text) => {
    const model = await modelOf()
    await importText(model, 'books', text)
    expect((await storedRows(model)).books).toEqual([
      { id: 5, title: 'b', price: null, author: { name: 'c' } },
      { id: 6, title: 'a ] } " , \\', price: '1234567890123456789012.34', author: null },
    ])
  })

  test.each([
    ['[{"title": "a"},\n {"title": "b",\n  "author": {"name": 1}}]', ['3:22 author invalid_type']],
    ['[{"title": "a"}, {"title": 1}, 5]', ['1:28 title invalid_type', '1:32  invalid_type']],
    [
      '{"title": "a"}\n{"title": \n{"titel": "c"}',
      ['2:10  syntax', '3:1 title missing', '3:11 titel unknown_key'],
    ],
    ['[{"title": "a"}\n {"title": "b"}]', ['2:2  syntax']],
    ['[{"title": "a"},\n', ['2:1  syntax']],
    ['[{"title": "a"}] x', ['1:18  syntax']],
    ['[{"title": "a", "title": "b"}]', ['1:17  duplicate_key']],
  ])('%j has faults at their places', async (text, faults) => {
    const model = await modelOf()
    expect(await importText(model, 'books', text)).toMatchObject({ faults })
    expect(await storedRows(model)).toEqual({ books: [] })
  })

  test('keeps count of lines through a long list', async () => {
    const text = `[\r\n${lines(5000, (id) => `{"id": ${id}, "title": "é \\" ${id}"},\r`)}\n{"id": 0}]`
    expect(await importText(await modelOf(), 'books', text)).toEqual({
      faults: ['5002:1 title missing'],
      count: 1,
    })
  })
})
