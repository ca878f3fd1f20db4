import fc from 'fast-check'
import { int, lazy, optional, parse, SchemaError, string, validate, withDefault } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'

const read = (type, value) => parse(shorthand({ key: type }), value === undefined ? {} : { key: value }).key

function issuesOf(definition) {
  try {
    shorthand(definition)
    return []
  } catch (error) {
    if (error instanceof SchemaError) return error.issues
    throw error
  }
}

test.each([
  ['string(1..3)', ['a', '😀😀😀'], ['', 'abcd']],
  [' string( .. 2 ) ', [''], ['abc']],
  ['int(-5..)', [-5], [-6, 0.5]],
  ['float(0..0.5)', [0, 0.5], [0.6]],
  ['set<string(..2)>', [['ab']], [['abc']]],
  ['stream<stream<?int>>+', [[[1, null]]], [[], [1]]],
  ['stream<int|enum(a|>)>', [[1, '>']], [['b']]],
  ['pattern(/^[A-Z]{3}$/)', ['EUR'], ['eur', 123]],
  ['pattern(/^(a|b=c -- [)/])\\/$/i) -- odd', ['A/', 'b=c -- )/'], ['a']],
  ['pattern(/^(a/b)$/)|int', ['a/b', 1], ['a']],
  ['enum( a | b c )', ['a', 'b c'], [' a ']],
  ['enum(<|=|--|f(x)|g(y))', ['<', '=', '--', 'f(x)', 'g(y)'], ['f']],
  ['enum(:)|:()', [':)', ':('], [':']],
  ['enum(a|b)|int(1..)', ['a', 1], [0, 'c']],
  ['email|url', ['a@example.com', 'https://example.com'], ['a']],
  ['string|null', ['a', null], [1]],
  ['? set<int>', [null, [1]], ['a']],
  ['boolean', [true], ['true']],
  ['number', [1.5], ['1']],
  ['json', [null, [{}]], [() => {}]],
  ['bool = false', [true], [null]],
  ['resource', [], [1, {}, null]],
  ['set<variable>', [[0]], [[null]]],
])('%s', (type, taken, refused) => {
  for (const value of taken) expect(read(type, value)).toEqual(value)
  for (const value of refused) expect(validate(shorthand(type), value).ok).toBe(false)
})

test.each([
  ['enum(draft|live) = draft', 'draft'],
  ['enum(1|2)=1', '1'],
  ['bool = false', false],
  ['int|string = 5', 5],
  ['string = "a -- \\"b\\"" -- text', 'a -- "b"'],
  ['string = ""', ''],
  ['string = a--b', 'a--b'],
  ['int = -1 -- below zero', -1],
  ['?int = 3', 3],
  ['?int = null', null],
  ['date = 2024-01-31', '2024-01-31'],
  ['decimal(6,2) = 5', '5.00'],
  ['decimal = 0.1000000000000000000001', '0.1000000000000000000001'],
  ['bigint = 9007199254740993', '9007199254740993'],
  ['set<string> = ["a", "a"]', ['a']],
  ['json = {"a": [1]}', { a: [1] }],
  ['set<int>|string', []],
])('%s fills a missing key', (type, value) => {
  expect(read(type)).toEqual(value)
})

test('a description is kept, whatever it holds', () => {
  expect(shorthand('enum(a|b) = a -- The (first) = "best" | one\n').description).toBe(
    'The (first) = "best" | one',
  )
})

describe('keys', () => {
  const order = shorthand({
    'address?': { city: 'string' },
    'notes[]': { text: 'string' },
    'lines[]+': { count: 'int = 1' },
    'tags[]': 'string = ["new"]',
    'gift?': 'bool',
    '"why?"': 'string',
    '"prototype<int>"?': 'int',
  })

  test('say what is optional, a list or literal', () => {
    expect(parse(order, { lines: [{}], 'why?': 'x' })).toEqual({
      address: null,
      notes: [],
      lines: [{ count: 1 }],
      tags: ['new'],
      gift: null,
      'why?': 'x',
      'prototype<int>': null,
    })
    const { issues } = validate(order, { address: {}, notes: [1], lines: [] })
    expect(issues.map(({ path }) => path)).toEqual([['address', 'city'], ['notes', 0], ['lines'], ['why?']])
  })

  test('may be __proto__', () => {
    const schema = shorthand(JSON.parse('{"__proto__": "int = 1"}'))
    expect(JSON.stringify(parse(schema, {}))).toBe('{"__proto__":1}')
  })

  test('that are unknown are rejected at every level, on request', () => {
    const schema = shorthand({ 'a[]': { name: '?string' } }, { unknownKeys: 'reject' })
    expect(validate(schema, { a: [{ nmae: 'x' }] }).issues).toMatchObject([
      { path: ['a', 0, 'nmae'], hint: 'Did you mean "name"?' },
    ])
  })

  test('of a string prototype may look like numbers', () => {
    expect(parse(shorthand({ 'prototype<string>': 'int' }), { 404: 1 })).toEqual({ 404: 1 })
  })
})

test('builders mix with type text, and allow recursion', () => {
  const node = shorthand({ id: int(), note: optional(string()), 'children[]': lazy(() => node) })
  expect(parse(node, { id: 1, children: [{ id: 2 }] })).toEqual({
    id: 1,
    children: [{ id: 2, children: [] }],
  })
})

test('a question mark keeps the default of a builder', () => {
  expect(parse(shorthand({ 'size?': withDefault(int(), 5) }), {})).toEqual({ size: 5 })
})

describe('where the original contradicts its manual', () => {
  test('S1: a whole number is a float too', () => {
    expect(read('set<float>', JSON.parse('[1, 1.0]'))).toEqual([1])
    expect(read('int', JSON.parse('1.0'))).toBe(1)
  })

  test('S2: object takes maps', () => {
    expect(read('object', { a: 1 })).toEqual({ a: 1 })
    expect(() => read('object', [1])).toThrow('Expected a map')
  })

  test.each(['array', 'mixed'])('S3: {} comes through %s unchanged', (type) => {
    expect(read(type, {})).toEqual({})
  })

  test.each(['set<int>', 'stream<int>', 'sequence'])('S4: %s takes no map but the empty one', (type) => {
    expect(read(type, {})).toEqual([])
    expect(() => read(type, { type: 1 })).toThrow('Expected a list')
  })

  test.each([5, null, { a: 5 }, { a: null }])('S5: %j is refused where a map is wanted', (data) => {
    expect(validate(shorthand({ 'prototype<string>': { b: '?int' } }), data).ok).toBe(false)
  })

  test('S6: a name may be a number, but a definition may not be a list', () => {
    expect(parse(shorthand({ 404: 'string' }), { 404: 'gone' })).toEqual({ 404: 'gone' })
    expect(issuesOf({ a: ['string'] })).toHaveLength(1)
  })

  test.each(['set<strnig>', 'file', 'dir', 'callable', 'nan', 'finite', 'a', 'INT', 'int\n'])(
    'S7 to S9: %j is no type',
    (type) => {
      expect(issuesOf({ type })).toMatchObject([{ path: ['type'] }])
    },
  )

  test('S10: a set ignores key order, and keeps [] and {} apart', () => {
    expect(read('set<array>', [{ a: 1, b: 2 }, { b: 2, a: 1 }, [], {}])).toEqual([{ a: 1, b: 2 }, [], {}])
  })

  test('S11: braces in an enum are part of its options', () => {
    expect(shorthand('enum({a|b})').values).toEqual(['{a', 'b}'])
  })
})

describe('a wrong definition', () => {
  test.each([
    ['strnig', 'Did you mean "string"?'],
    ['int?', '?int'],
    ['string+', 'stream<string>+'],
    ['string[]', 'stream<string>'],
    ['decimal(10', 'in quotes'],
    ['pattern(/a', 'in quotes'],
    ['enum(a|b', 'in quotes'],
    ['string(5)', 'string(..80)'],
    ['int(9..1)', 'Swap'],
    ['int(0.5..)', 'must be an integer'],
    ['string(-1..)', 'must be a whole number'],
    ['decimal(2,5)', 'precision'],
    ['pattern(/(/)', 'regular expression'],
    ['pattern(/a/y)', 'the flag y'],
    ['enum()', 'enum(draft|live)'],
    ['set<>', 'Write a type'],
    ['int|', 'Write a type'],
    ['variable', 'mixed'],
    ['enum(draft|live) = darft', 'Did you mean "draft"?'],
    ['string = null', 'Put ?'],
    ['string = a b', 'double quotes'],
    ['int =', 'empty text'],
    ['set<int = 1>', 'Put it last'],
  ])('%s is explained', (type, words) => {
    const [{ message, hint }, ...others] = issuesOf({ type })
    expect(`${message} ${hint}`).toContain(words)
    expect(others).toEqual([])
  })

  test('gives all its issues, with the keys as they are written', () => {
    const issues = issuesOf({ a: 'nope', 'b[]': { c: 5, d: 'int', 'd?': 'int' }, e: 'int = x' })
    expect(issues.map(({ path }) => path)).toEqual([['a'], ['b[]', 'c'], ['b[]', 'd?'], ['e']])
  })

  test('may contain itself, or be very deep', () => {
    const loop = {}
    Object.assign(loop, { a: loop, b: loop })
    expect(issuesOf(loop)).toHaveLength(2)
    expect(issuesOf(`${'set<'.repeat(5000)}int${'>'.repeat(5000)}`)[0].message).toContain('100 levels')
  })

  test('is all that any text can be, besides a working schema', () => {
    const words =
      'int string enum( pattern(/ /) set< stream< decimal( sequence null a 1 .. -- ( ) < > | ? = + , " [ ] \\'
    const piece = fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...words.split(' '), ' ') },
      fc.string({ unit: 'binary' }),
    )
    const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(''))
    let built = 0
    const property = fc.property(text, text, fc.jsonValue(), (key, type, value) => {
      const issues = issuesOf({ [key]: type })
      for (const issue of issues) {
        expect(issue.path).toEqual([key])
        expect(issue.hint).toBeTruthy()
        expect(issue.message).toMatch(/^(Unknown type|The|A type|An item|Expected|Invalid) /)
      }
      if (issues.length > 0) return
      built++
      expect(validate(shorthand(type), value).ok).toBeTypeOf('boolean')
    })
    fc.assert(property, { seed: 1, numRuns: 5000 })
    expect(built).toBeGreaterThan(50)
  })
})
