import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readJson } from '../../src/formats/json/read.ts'
import { writeJson } from '../../src/formats/json/write.ts'
import { startApi } from '../support/api.ts'
import { program } from '../support/needs.ts'

const AWKWARD = [
  ...[
    '',
    ' ',
    ' a ',
    '\r',
    'a\r\nb',
    '\n',
    '\t',
    '\u0001',
    '\u001b[0m',
    '\u007f',
    '\u0085',
    '\u2028',
    '\ufffe',
  ],
  ...['no', 'null', 'true', '~', '0089', '1e3', '1.234', '1,234', '-5', '2024-03-10', '[]', '{"a":1}', '"'],
  ...[
    '=1+1',
    "'=1",
    "'",
    '@a',
    ']]>',
    '<a/>',
    '&amp;',
    '<<',
    '---',
    '# a',
    'a: b',
    '\ufeffa',
    '\u00a0',
    '😀',
  ],
  ...[
    '__proto__',
    '_key',
    '_type',
    '_value',
    'xmlns',
    'xsi:nil',
    'item',
    'entry',
    'data',
    'sep=;',
    'a;b',
    '*a',
  ],
]
const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.array(fc.constantFrom(...AWKWARD), { maxLength: 3 }).map((parts) => parts.join('')),
  fc.string({ unit: 'binary', maxLength: 5 }).map((found) => found.replaceAll('\0', '')),
)
const float = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(1.234, -0.125, 1e20),
)
const few = (item) => fc.array(item, { maxLength: 3 })
const mapOf = (item) => few(fc.tuple(text, item)).map(Object.fromEntries)
const orNull = (item) => fc.option(item, { freq: 4 })
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, float, fc.integer(), fc.boolean(), fc.constant(null), fc.bigInt()),
    few(tie('json')),
    mapOf(tie('json')),
  ),
}))
const digits = (length) => fc.stringMatching(new RegExp(`^[1-9][0-9]{${length - 1}}$`))
const decimal = (whole, part) =>
  fc.tuple(fc.constantFrom('', '-'), digits(whole), digits(part)).map(([sign, a, b]) => `${sign}${a}.${b}`)

const FIELDS = {
  title: ['string', text],
  note: ['?string', orNull(text)],
  count: ['?int', orNull(fc.maxSafeInteger())],
  ratio: ['?float', orNull(float)],
  done: ['?bool', orNull(fc.boolean())],
  big: ['?bigint', orNull(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String))],
  long: ['?decimal(40,20)', orNull(decimal(20, 20))],
  weight: ['?decimal(6,3)', orNull(decimal(1, 3))],
  day: ['?date', orNull(fc.constant('2024-03-10'))],
  at: ['?datetime', orNull(fc.constant('2024-03-10T01:02:03.000456Z'))],
  blob: ['?bytes', orNull(fc.base64String().map((found) => Buffer.from(found, 'base64').toString('base64')))],
  answer: ['enum(no|yes|007)', fc.constantFrom('no', 'yes', '007')],
  either: ['?int|string', orNull(fc.oneof(fc.integer(), text))],
  tags: ['?stream<string>', orNull(few(text))],
  grid: ['stream<stream<int>>', few(few(fc.integer()))],
  data: ['json', json],
  item: [{ item: '?string', 'a b': 'stream<float>' }, fc.record({ item: orNull(text), 'a b': few(float) })],
  'lines[]': [{ item: 'string' }, few(fc.record({ item: text }))],
  'List Price': ['?string', orNull(text)],
  '1<st>': ['?string', orNull(text)],
  'x:y': ['?string', orNull(text)],
}
const column = (index, nameOf = (name) => name) =>
  Object.fromEntries(Object.entries(FIELDS).map(([name, parts]) => [nameOf(name), parts[index]]))
const row = fc.record(column(1, (name) => name.replace('[]', '')))
const definition = { resources: { things: { fields: column(0) } } }
const options = { seed: 7, numRuns: 120 }

const dataOf = (answer, status) => {
  expect(answer.status, answer.text).toBe(status)
  return readJson(answer.text)
}

describe.each(['application/yaml', 'application/xml', 'text/csv'])('%s', (type) => {
  const [accept, sending] = [{ accept: type }, { 'content-type': type }]

  test('an item that is fetched can be put back', async () => {
    const { get, post, put } = await startApi(definition)
    const property = fc.asyncProperty(row, async (sent) => {
      const stored = dataOf(await post('/things', writeJson(sent)), 201)
      const path = `/things/${stored.id}`
      const { text: fetched } = await get(path, accept)
      await put(path, { title: 'x', answer: 'no', grid: [[1]], item: { 'a b': [] }, lines: [] })
      expect(dataOf(await put(path, fetched, sending), 200)).toEqual(stored)
    })
    await fc.assert(property, options)
  })

  test('a list that is fetched can be posted to another API', async () => {
    const [from, to] = [await startApi(definition), await startApi(definition)]
    const property = fc.asyncProperty(few(row), async (sent) => {
      const stored = dataOf(await from.post('/things', writeJson(sent)), 201)
      const list = await from.get(`/things?count=true&id[gte]=${stored.data[0]?.id ?? 1e9}`, accept)
      expect(dataOf(await to.post('/things', list.text, sending), 201)).toEqual(stored)
    })
    await fc.assert(property, options)
  })

  test('data as deep as the limit allows comes back', async () => {
    const { get, post, put } = await startApi({ resources: { notes: { fields: { body: 'json' } } } })
    const stored = dataOf(await post('/notes', `{"body":${'['.repeat(99)}1${']'.repeat(99)}}`), 201)
    expect(dataOf(await put('/notes/1', (await get('/notes/1', accept)).text, sending), 200)).toEqual(stored)
  })
})

const xmllint = program('xmllint')
test.skipIf(!xmllint)('xmllint finds the XML well-formed, and reads the same text from it', async () => {
  const { get, post } = await startApi(definition)
  const rows = fc.sample(row, options)
  rows[0].title = ' a\r\n<b> & ]]>\t'
  dataOf(await post('/things', writeJson(rows)), 201)
  const { text: input } = await get('/things?limit=1000', { accept: 'application/xml' })
  const path = 'concat(count(/things/data/item), "|", count(//*[namespace-uri()]), "|", //title, "|")'
  const found = execFileSync(xmllint, ['--nonet', '--xpath', path, '-'], { input, encoding: 'utf8' })
  expect(found.trimEnd()).toBe(`${rows.length}|0|${rows[0].title}|`)
})
