import { join } from 'node:path'
import fc from 'fast-check'
import { FormatError, JsonLoader, Loader, TomlLoader, XmlLoader, YamlLoader } from 'kairos-rest/formats'
import { describe, expect, test } from 'vitest'
import { folder } from '../support/command.ts'

const [json, yaml, toml, xml] = [new JsonLoader(), new YamlLoader(), new TomlLoader(), new XmlLoader()]
const fault = (line, message) => expect.objectContaining({ line, message: expect.stringMatching(message) })

test('JSON may have comments and trailing commas', () => {
  expect(json.load('// top\n{ "a": [1, /* two */ 2,], "b": "//", }')).toEqual({ a: [1, 2], b: '//' })
})

test('YAML is 1.2 with merge keys', () => {
  const text = 'base: &base { a: 1, b: no }\nmine:\n  a: 2\n  <<: *base\nday: 2024-03-10\n1.10: 0o17'
  const expected = { base: { a: 1, b: 'no' }, mine: { a: 2, b: 'no' }, day: '2024-03-10', '1.10': 15 }
  expect(yaml.load(text)).toEqual(expected)
})

test('a second YAML document is never dropped', () => {
  expect(() => yaml.load('a: 1\n---\na: 2')).toThrow(fault(3, /second document/))
  expect(yaml.loadAll('a: 1\n---\na: 2\n---\n')).toEqual([{ a: 1 }, { a: 2 }])
})

test('TOML has tables, arrays of tables, every kind of number, and dates as text', () => {
  const text = `a.b = 1_000\nn = [0xff, 0o17, 0b11, +1.5e3, -inf]\nat = 1979-05-27 07:32:00.123456z\nday = 1979-05-27
[[s]]\nx = { y = true }\n[s.t]\nu = 'c:\\d'\n[[s]]\nx = """\r\n1\r\n2"""`
  expect(toml.load(text)).toEqual({
    a: { b: 1000 },
    n: [255, 15, 3, 1500, -Infinity],
    at: '1979-05-27T07:32:00.123456Z',
    day: '1979-05-27',
    s: [{ x: { y: true }, t: { u: 'c:\\d' } }, { x: '1\n2' }],
  })
})

describe.each([
  ['JSON', json, (key, value) => `{"${key}": ${value}}`, '{\n"a": 1,\n"b": 2,\n"a": 3}'],
  ['YAML', yaml, (key, value) => `${key}: ${value}`, '\na: 1\nb: 2\n"a": 3'],
  ['TOML', toml, (key, value) => `${key} = ${value}`, '[t]\na = 1\nb = 2\n"a" = 3\nb = 4'],
])('%s', (_, loader, pair, twice) => {
  test('keeps every digit of a large integer', () => {
    expect(loader.load(pair('id', '9007199254740993'))).toEqual({ id: 9007199254740993n })
    expect(loader.load(pair('id', '-1234567890123456789'))).toEqual({ id: -1234567890123456789n })
  })

  test('names both lines of a duplicate key', () => {
    expect(() => loader.load(twice)).toThrow(fault(4, /"a" is given twice, on lines 2 and 4/))
  })

  test('takes __proto__ as an ordinary key', () => {
    expect(Object.entries(loader.load(pair('__proto__', '[1]')))).toEqual([['__proto__', [1]]])
  })
})

test.each([
  ['JSON', json, (levels) => '['.repeat(levels) + ']'.repeat(levels)],
  ['YAML', yaml, (levels) => '['.repeat(levels) + ']'.repeat(levels)],
  ['block YAML', yaml, (levels) => `${'- '.repeat(levels)}1`],
  ['TOML', toml, (levels) => `a = ${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}`],
  ['dotted TOML', toml, (levels) => `${'a.'.repeat(levels - 1)}a = 1`],
  ['XML', xml, (levels) => `${'<a>'.repeat(levels)}1${'</a>'.repeat(levels)}`],
])('%s nests 100 levels deep and no deeper', (_, loader, nested) => {
  expect(loader.load(nested(100))).toBeTypeOf('object')
  for (const levels of [101, 200_000])
    expect(() => loader.load(nested(levels))).toThrow(/limit of 100 levels/)
})

test('aliases may not expand past the limit', () => {
  const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`)
  expect(() => yaml.load(['a0: &a0 x', ...levels].join('\n'))).toThrow(/limit of 5000000 nodes/)
  expect(() => yaml.load('a: &a [*a]')).toThrow(/no anchor/)
})

test('a fault in a file names the file, and so does the limit of size', () => {
  const file = join(folder({ 'a.json': '{\n  "a": tru }' }), 'a.json')
  expect(() => json.loadFromFile(file)).toThrow(`${file}:2:8: `)
  expect(() => new JsonLoader({ maxBytes: 5 }).loadFromFile(file)).toThrow(/limit of 5 bytes/)
})

test.each([
  [Buffer.from('a: 1\nb: caf\xe9\n', 'latin1'), 2, /not valid UTF-8.*Windows-1252/],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 1, /UTF-32/],
])('another encoding is refused by name', (bytes, line, message) => {
  expect(() => yaml.loadFromFile(join(folder({ 'a.yaml': bytes }), 'a.yaml'))).toThrow(fault(line, message))
})

test('a new format writes only load', () => {
  class WordsLoader extends Loader {
    load(text) {
      return text.split(' ')
    }
  }
  const path = folder({ 'a.txt': Buffer.from('\ufeffé b', 'utf16le') })
  expect(new WordsLoader().loadFromFile(join(path, 'a.txt'))).toEqual(['é', 'b'])
})

const PIECES = [
  ...'{}[]<>:,="\'\\#&*!|-?. \n\r\t/;a1',
  '<a>',
  '</a>',
  '<<',
  '&a ',
  '*a',
  ': ',
  '"""',
  '---',
  '1e9',
  '😀',
]
const anyText = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((pieces) => pieces.join(''))

test.each([json, yaml, toml, xml])('any text gives a value or a located fault: %#', (loader) => {
  const property = fc.property(anyText, (text) => {
    try {
      expect(loader.load(text)).not.toBeUndefined()
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      expect(error.line).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length)
      expect(error.column).toBeGreaterThan(0)
    }
  })
  fc.assert(property, { seed: 4, numRuns: 3000 })
})

test.each([
  ['[a]\n[b]\n[a]', 1, 3],
  ['[a.b]\n[a]\n[a]', 2, 3],
  ['a = 1\n\na.b = 2', 1, 3],
  ['[[a]]\nb = 1\n[[a]]\nb = """\n[x]"""\n"\\u0062" = 1', 4, 6],
  ['a = [\n{ b = 1,\n b = 2 }]', 2, 3],
])('TOML names both lines in %j', (text, first, second) => {
  expect(() => toml.load(text)).toThrow(fault(second, `lines ${first} and ${second}`))
})

test('TOML takes a long text', () => {
  expect(toml.load(`a = "${'x'.repeat(1e6)}"`).a).toHaveLength(1e6)
})

test.each([JsonLoader, YamlLoader, TomlLoader, XmlLoader])('load %# tells bytes from text', (Format) => {
  expect(() => new Format().load(Buffer.from('a'))).toThrow('call loadFromFile')
})

test.each([
  ['2023-02-28T10:00Z', '2023-02-28T10:00:00Z'],
  ['2024-02-29 10:00+01:30', '2024-02-29T10:00:00+01:30'],
  ['2023-02-28t10:00', '2023-02-28T10:00:00'],
  ['10:00', '10:00:00'],
  ['10:00:01.5', '10:00:01.5'],
])('the TOML date %s has its seconds', (written, value) => {
  expect(toml.load(`a = ${written}`)).toEqual({ a: value })
})

test.each(['2023-02-30', '2023-02-29T10:00:00Z', '[{ b = 2023-04-31 10:00 }]'])(
  'the TOML date %s is refused',
  (written) => {
    expect(() => toml.load(`\na = ${written}`)).toThrow(fault(2, /day does not exist/))
  },
)
