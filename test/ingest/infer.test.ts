import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { runInit } from '../../src/cli/init/run.ts'
import { writeJson } from '../../src/formats/json/write.ts'
import { folder } from '../support/command.ts'
import { init } from './commands.ts'
import { windows1252 } from './support.ts'

const fromJson = (data) => init('db.json', writeJson(data))

describe('from a spreadsheet', () => {
  const columns = {
    count: ['int', ['1', '-20'], [1, -20]],
    ratio: ['float', ['1.5', '2'], [1.5, 2]],
    price: ['decimal(12,2)', ['12.50', '3.25']],
    grouped: ['int', ['1,200', '1,200,000'], [1200, 1200000]],
    precise: ['decimal(30,20)', ['0.12345678901234567891', '1.00000000000000000001']],
    tweet: ['bigint', ['1234567890123456789', '5']],
    huge: ['string', ['12345678901234567890123', '5']],
    padded: ['string', ['01234', '5']],
    plus: ['string', ['+4915112345678', '5']],
    homePhone: ['string', ['5551234567', '5559876543']],
    spaced: ['string', ['555 123 456', '5']],
    address: ['string', ['192.168.100.200', '10.100.100.100']],
    version: ['string', ['1.10', '1.2']],
    lot: ['string', ['12E45', '1e5']],
    mixed: ['string', ['1', 'two']],
    zero: ['string', ['-0', '1']],
    sold: ['bool', ['TRUE', 'no'], [true, false]],
    country: ['string', ['NO', 'NO']],
    day: ['date', ['31/01/2026', '03/04/2026'], ['2026-01-31', '2026-04-03']],
    impossible: ['string', ['2026-02-30', '2026-01-01']],
    at: ['datetime', ['2026-01-31T10:00:00Z', '2026-01-31T10:00:00.5Z']],
    zoned: ['string', ['2026-01-31T10:00:00+01:00', '2026-01-31 10:00']],
    mail: ['email', ['A@example.com', 'b@example.com']],
    sometimes: ['?int', ['', '0'], [null, 0]],
    never: ['?string', ['', ''], [null, null]],
  }

  test('each column gets the type that keeps its values', async () => {
    const all = Object.entries(columns)
    const row = (index) => all.map(([, [, cells]]) => cells[index].replace(/.*,.*/, '"$&"')).join(',')
    const { resources, rows } = await init('things.csv', [Object.keys(columns), row(0), row(1)].join('\n'))
    expect(resources.things.fields).toEqual(Object.fromEntries(all.map(([name, [type]]) => [name, type])))
    for (const [name, [, cells, values = cells]] of all) {
      expect(
        rows.things.map((stored) => stored[name]),
        name,
      ).toEqual(values)
    }
  })

  test.each(
    Object.entries({
      'German Excel': windows1252(
        'Liste;;;\r\n;;;\r\n name ;price;day;\r\nZoë, A.;1.234,5;31.01.2026;\r\nB;2,25;01.02.2026;\r\n;;;\r\n',
      ),
      'Unicode text': Buffer.from(
        '\ufeffname\tprice\tday\nZoë, A.\t1234.5\t1/31/2026\nB\t2.25\t2/1/2026',
        'utf16le',
      ),
      'sep=': 'sep=;\nname;price;day\nZoë, A.;1234,5;2026-01-31\nB;2,25;2026-02-01',
      comments: '# Made: today\nname,price,day\n"Zoë, A.","1,234.5",31 Jan 2026\n\nB,2.25,1 Feb 2026',
    }),
  )('%s gives what the clean file gives', async (_, text) => {
    const { resources, rows } = await init('list.csv', text)
    expect(resources.list.fields).toEqual({ name: 'string', price: 'float', day: 'date' })
    expect(rows.list).toEqual([
      { id: 1, name: 'Zoë, A.', price: 1234.5, day: '2026-01-31' },
      { id: 2, name: 'B', price: 2.25, day: '2026-02-01' },
    ])
  })

  test('an ambiguous column stays text, and the summary names the flag', async () => {
    const { rows, said } = await init('a.csv', 'day\n03/04/2026')
    expect([rows.a[0].day, said]).toEqual([
      '03/04/2026',
      expect.stringMatching(/"day" stays text.*--date-order/),
    ])
    expect((await init('a.csv', 'day\n03/04/2026', { dateOrder: 'mdy' })).rows.a[0].day).toBe('2026-03-04')
  })

  test('any name will do for a file or a column', async () => {
    const long = 'Why '.repeat(20).trim()
    const { rows } = await init(
      'My list (2).csv',
      `ID,Name,name,,ok?,\${HOME},"a\nb",${long}\n7,a,b,c,d,e,f,g`,
    )
    expect(rows['My-list-2']).toEqual([
      { ID: 7, Name: 'a', name_2: 'b', column4: 'c', 'ok?': 'd', '${HOME}': 'e', 'a\nb': 'f', [long]: 'g' },
    ])
  })

  test('parentId points into the same table', async () => {
    const { resources, rows } = await init('tree.tsv', 'id\tparent_id\n1\t2\n2\t')
    expect(resources.tree.fields).toEqual({ parent_id: '?ref(tree)' })
    expect(rows.tree[0].parent_id).toBe(2)
  })
})

describe('from a db.json', () => {
  test('optional fields, nested maps and lists are described', async () => {
    const posts = [
      {
        id: 1,
        tags: ['a', 'a'],
        by: { name: 'A', age: null },
        lines: [{ n: 1 }],
        meta: { a: 1 },
        any: 1,
        note: 'x',
      },
      { id: 2, tags: [], by: { name: 'B', age: 3 }, lines: [], meta: { b: 2 }, any: '1' },
    ]
    const { resources, rows } = await fromJson({ posts })
    expect(resources.posts.fields).toEqual({
      tags: 'stream<string>',
      by: { name: 'string', age: '?int' },
      'lines[]': { n: 'int' },
      meta: 'object',
      any: 'int|string',
      note: '?string',
    })
    expect(rows.posts).toEqual([posts[0], { ...posts[1], note: null }])
  })

  test('no JSON value is changed', async () => {
    const key = fc.constantFrom(
      'a',
      'A',
      'b?',
      'c[]',
      '',
      ' d',
      '"e"',
      'prototype<int>',
      '__proto__',
      'f: #',
      '<<',
      '0',
    )
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(
          null,
          true,
          0,
          -1.5,
          1e21,
          '',
          '01',
          '2026-01-01',
          '2026-01-01T00:00:00.000Z',
          'a@b.cd',
        ),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(key, tie('value'), { maxKeys: 2, noNullPrototype: true }),
      ),
    }))
    const samples = fc.sample(fc.tuple(key, fc.array(value, { minLength: 1, maxLength: 2 })), {
      seed: 8,
      numRuns: 150,
    })
    const data = Object.fromEntries(
      samples.map(([name, values], at) => [`r${at}`, values.map((item, id) => ({ id, [name]: item }))]),
    )
    expect((await fromJson(data)).rows).toEqual(data)
  })

  test('long numbers keep every digit', async () => {
    const text =
      '{"a": [{"id": 1234567890123456789, "x": 0.12345678901234567891, "in": {"n": 12345678901234567890}}]}'
    expect((await init('db.json', text)).rows.a).toEqual([
      { id: '1234567890123456789', x: '0.12345678901234567891', in: { n: 12345678901234567890n } },
    ])
  })

  test('a field is a ref only if every value is there', async () => {
    const { resources, said } = await fromJson({
      posts: [
        { id: 1, userId: 9, category_id: 'a', personId: null, shopId: 1 },
        { id: 2, userId: 1, personId: 1 },
      ],
      users: [{ id: 1 }],
      categories: [{ id: 'a' }],
      people: [{ id: 1 }],
    })
    expect(resources.posts.fields).toEqual({
      userId: 'int',
      category_id: '?ref(categories)',
      personId: '?ref(people)',
      shopId: '?int',
    })
    expect(said).toContain('"userId" is not a ref, because no row of users has the id "9"')
  })

  test('a field is no ref where that would change the type of a value', async () => {
    const data = {
      users: [{ id: 1 }],
      shops: [{ id: '1' }],
      posts: [
        { id: 1, userId: 1, shopId: 1 },
        { id: 2, userId: '1', shopId: 1 },
      ],
    }
    const { resources, rows } = await fromJson(data)
    expect(resources.posts.fields).toEqual({ userId: 'int|string', shopId: 'int' })
    expect(rows).toEqual(data)
  })

  test('resources may point to each other', async () => {
    const data = { users: [{ id: 1, teamId: 5 }], teams: [{ id: 5, userId: 1 }] }
    const { resources, rows } = await fromJson(data)
    expect([resources.users.fields.teamId, resources.teams.fields.userId]).toEqual([
      '?ref(teams)',
      'ref(users)',
    ])
    expect(rows).toEqual(data)
  })

  test('rows with odd ids, and entries that are no lists of rows, are all kept', async () => {
    const { rows } = await fromJson({
      $schema: './schema.json',
      repeated: [{ id: 1 }, { id: 1 }],
      lacking: [
        { id: null, n: 1 },
        { id: 1, n: 2 },
      ],
      mixed: [{ id: 1 }, { id: 'a1', mixedId: 1 }, { id: 'b', mixedId: 1 }],
      profile: { name: 'me' },
      tags: ['a'],
      empty: [],
    })
    expect(rows).toEqual({
      repeated: [
        { rowId: 1, id: 1 },
        { rowId: 2, id: 1 },
      ],
      lacking: [
        { id: 1, n: 2 },
        { id: 2, n: 1 },
      ],
      mixed: [
        { id: '1', mixedId: null },
        { id: 'a1', mixedId: '1' },
        { id: 'b', mixedId: '1' },
      ],
      profile: [{ id: 1, name: 'me' }],
      tags: [{ id: 1, value: 'a' }],
      empty: [],
    })
  })

  test.each(['[{"a": [1]}]', '{"a": [1]}\n{"a": [1]}\n'])(
    '%j is one resource, named after the file',
    async (text) => {
      expect((await init('notes.json', text)).rows.notes[0]).toEqual({ id: 1, a: [1] })
    },
  )
})

test.each([
  [{ 'db.json': '{"a": [{"id": 1}]}', 'kairos.yaml': 'mine' }, 2, /kairos.yaml exists/],
  [{ 'db.json': '{"a": [{"id": 1}]}', 'kairos.db': 'mine' }, 2, /kairos.db exists/],
  [{ 'db.json': '{"a": [\n{"id": 1,, }]}' }, 1, /db.json:2:10/],
  [{ 'db.json': '{"a": [{"b": "ok"},\n{"b": "\\u0000"}]}' }, 1, /db.json:2:7: b: .*NUL/],
  [{ 'db.json': '{}' }, 1, /no rows/],
  [{ 'a.csv': 'price\n1,5\n2,5' }, 1, /a.csv:2:1: .*no header/],
  [{ 'db.json': '[]' }, 1, /no rows/],
  [{ 'a.csv': 'a,b\n1,2\n3,4\n5,6,7' }, 1, /a.csv:4:5: This row has 3 cells/],
])('init leaves %j as it was', async (files, exitCode, message) => {
  const cwd = folder(files)
  await expect(
    runInit({ from: join(cwd, Object.keys(files)[0]), output: join(cwd, 'kairos.yaml') }),
  ).rejects.toMatchObject({
    exitCode,
    message: expect.stringMatching(message),
  })
  expect(
    Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')])),
  ).toEqual(files)
})
