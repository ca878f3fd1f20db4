import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, faultsOf, useApi } from './support.ts'

const ODD_NAMES = [
  '__proto__',
  'constructor',
  'toString',
  'group',
  'List Price',
  'a.b',
  'limit',
  'sort',
  'a/b~',
  'x[eq]',
]
const each = (value) => Object.fromEntries(ODD_NAMES.map((name) => [name, value]))

const resources = {
  things: {
    fields: {
      text: '?string',
      short: '?string(..3)',
      big: '?bigint',
      exact: '?decimal',
      price: '?decimal(10,2)',
      count: '?int',
      day: '?date',
      moment: '?datetime',
      token: '?uuid',
      blob: '?bytes',
      extra: '?json',
    },
  },
  stock: { fields: { stock: 'int', active: 'bool', note: 'string' }, unique: 'note' },
  odd: { fields: each('?int') },
}

const cases = stores.flatMap((kind) => ['UTC', 'Asia/Tokyo'].map((zone) => [kind, zone]))

describe.each(cases)('values on %s under TZ=%s', (kind, zone) => {
  beforeAll(() => {
    vi.stubEnv('TZ', zone)
    expect(new Date(0).getHours()).toBe(zone === 'UTC' ? 0 : 9)
  })
  afterAll(() => vi.unstubAllEnvs())
  const app = useApi(kind, { resources })

  /** What POST, the item and the list each give for these values. */
  async function expectBack(field, values, expected = values) {
    const posted = await app.fill(
      'things',
      values.map((value) => ({ [field]: value })),
    )
    expect(posted.map((row) => row[field])).toEqual(expected)
    expect(await app.rows(`/things?id[gte]=${posted[0].id}`)).toEqual(posted)
    for (const row of posted) expect((await app.get(`/things/${row.id}`)).body).toEqual(row)
  }

  test('every digit survives, and filters and sorts by value', async () => {
    const thirty = '123456789012345678901.234567891'
    await app.fill(
      'things',
      `[{"big":9007199254740993,"exact":${thirty}},{"big":"9007199254740992","exact":"9"},{"big":10}]`,
    )
    expect(await app.pluck('/things?sort=big', 'big')).toEqual(['10', '9007199254740992', '9007199254740993'])
    expect(await app.pluck('/things?big=9007199254740993', 'exact')).toEqual([thirty])
    expect(await app.pluck('/things?exact[gt]=123456789012345678901.23456789', 'exact')).toEqual([thirty])
    expect((await app.pages('/things?sort=exact&limit=1')).map(([row]) => row.exact)).toEqual([
      '9',
      thirty,
      null,
    ])
  })

  test('a number that cannot be kept is refused, never rounded', async () => {
    const answer = await app.post(
      '/things',
      '{"count":9007199254740993,"price":1.005,"big":9223372036854775808}',
    )
    expect(Object.keys(faultsOf(answer)).sort()).toEqual(['/big', '/count', '/price'])
  })

  test('a 19-digit number in a json field survives a patch beside it', async () => {
    const { headers } = await app.post('/things', '{"extra":{"id":1234567890123456789}}')
    expect((await app.patch(headers.location, { extra: { more: 1 } })).text).toContain(':1234567890123456789')
    expect((await app.get('/things')).text).toContain(':1234567890123456789')
  })

  test('zero, false and empty text are values', async () => {
    const row = { stock: 0, active: false, note: '' }
    await app.fill('stock', [row])
    expect(await app.rows('/stock?stock=0&active=false&note=')).toMatchObject([row])
  })

  test('a json field gives back what it got', () =>
    expectBack('extra', [['x'], [], {}, 'text', '["x"]', '', 0, false, { a: [null, { b: 1.5 }] }]))

  test('text and bytes are unchanged', async () => {
    await expectBack('text', ['😀', 'Мост', ' a ', '"\\\n\u2028\u001f', '007'])
    await expectBack('short', ['😀😀😀'])
    await expectBack('blob', ['AP8nXA==', ''])
  })

  test('a day stays its day, and an instant matches under any offset', async () => {
    await expectBack('day', ['2024-03-10'])
    await expectBack('moment', ['2024-03-10T08:30:00+09:00'], ['2024-03-09T23:30:00Z'])
    expect(await app.rows('/things?day=2024-03-10')).toHaveLength(1)
    for (const spelling of [
      '2024-03-09T18:30:00-05:00',
      '2024-03-10T00:30:00%2B01:00',
      '2024-03-10T00:30:00+01:00',
    ]) {
      expect(await app.rows(`/things?moment=${spelling}`)).toHaveLength(1)
    }
  })

  test('case and trailing spaces make different values', async () => {
    await app.fill(
      'stock',
      ['a', 'A', 'a '].map((note) => ({ stock: 1, active: true, note })),
    )
    expect(await app.pluck('/stock?note=a', 'note')).toEqual(['a'])
    expectProblem(await app.post('/stock', { stock: 1, active: true, note: 'A' }), 409, 'duplicate')
  })

  test('what a database would choke on is refused by name', async () => {
    const answer = await app.post('/things', {
      token: 'abc',
      text: 'a\0',
      short: '\ud800',
      extra: { 'a\0': 1 },
      day: '0000-00-00',
    })
    expect(Object.keys(faultsOf(answer)).sort()).toEqual(['/day', '/extra', '/short', '/text', '/token'])
    expect(expectProblem(await app.get('/things?token=abc'), 400, 'invalid_parameter').parameter).toBe(
      'token',
    )
  })

  test('odd names are stored, patched and replaced', async () => {
    const { body, headers } = await app.post('/odd', each(1))
    const textOf = (value) => JSON.stringify({ id: body.id, ...each(value) })
    expect((await app.get(headers.location)).text).toBe(textOf(1))
    expect((await app.patch(headers.location, each(2))).text).toBe(textOf(2))
    expect((await app.patch(headers.location, {})).text).toBe(textOf(2))
    expect((await app.put(headers.location, {})).text).toBe(textOf(null))
    expect(
      (await app.post('/_batch', [{ method: 'PUT', path: headers.location, body: each(3) }])).text,
    ).toContain(textOf(3))
    expect(Object.keys(faultsOf(await app.post('/odd', each('x'))))).toEqual(
      ODD_NAMES.map((name) => `/${name === 'a/b~' ? 'a~1b~0' : name}`),
    )
  })

  test('odd names are filtered, sorted, paged and picked', async () => {
    const [, { id }] = await app.fill('odd', [each(1), each(2)])
    for (const name of ODD_NAMES) {
      const encoded = encodeURIComponent(name)
      expect(await app.pluck(`/odd?${encoded}[eq]=2`)).toEqual([id])
      const pages = await app.pages(`/odd?sort=-${encoded}&fields=${encoded}&limit=1`)
      expect(pages.flat().map(Object.entries)).toEqual([[[name, 2]], [[name, 1]]])
    }
    expect(await app.pluck('/odd?a.b=2&List+Price=2&__proto__=2')).toEqual([id])
  })

  test('__proto__ in a body is a key like any other', async () => {
    expect(faultsOf(await app.post('/things', '{"__proto__":{"text":"x"}}'))).toEqual({
      '/__proto__': 'unknown_key',
    })
    const { headers } = await app.post('/things', { extra: {} })
    const { text } = await app.patch(headers.location, '{"extra":{"__proto__":{"polluted":true}}}')
    expect(text).toContain('"extra":{"__proto__":{"polluted":true}}')
    expect({}).not.toHaveProperty('polluted')
  })
})
