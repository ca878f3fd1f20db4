import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { YamlLoader } from 'kairos-rest/formats'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { Budget } from '../../src/formats/budget.ts'
import { parseEvents } from '../../src/formats/yaml/parse.ts'
import { places, refusal } from '../config/helpers.ts'
import { root } from '../support/command.ts'

const load = (text) => new YamlLoader().load(text)
const fault = (line, hint) => expect.objectContaining({ line, hint: expect.stringMatching(hint) })

describe('a closing bracket below its key', () => {
  test.each([
    ['a: [\n  80,\n]', { a: [80] }],
    ['a: [\r\n  80 # one\r\n\r\n]  # end\r\nb: 1', { a: [80], b: 1 }],
    ['a:\n  b: {\n    c: [\n      x\n    ]\n  }\n  d: 1', { a: { b: { c: ['x'] }, d: 1 } }],
    ['a:\n  b: [\n    1\n]', { a: { b: [1] } }],
    ['- - a: [\n      1\n  ]', [[{ a: [1] }]]],
    ['a: [{\n  b: 1\n}, {\n  b: 2\n}]', { a: [{ b: 1 }, { b: 2 }] }],
    ['a: &x !!seq [\n]\nb: *x', { a: [], b: [] }],
    [
      'a: [\n]\nb: |\n  if {\n  }\nc: >\n  }\n  x\nd: "[\n  ]"',
      { a: [], b: 'if {\n}\n', c: '} x\n', d: '[ ]' },
    ],
  ])('%j is read', (text, value) => {
    expect(load(text)).toEqual(value)
  })

  test('any JSON reads the same below a key, with its brackets at the margin', () => {
    const property = fc.property(fc.jsonValue({ maxDepth: 3 }), (value) => {
      const json = JSON.stringify(value, undefined, 2)
      expect(load(`a: ${json}\nb: ${json}`)).toEqual(load(`{ a: ${json}, b: ${json} }`))
    })
    fc.assert(property, { seed: 4, numRuns: 200 })
  })

  test('later faults keep their line and column', () => {
    const schema = shorthand({ a: 'stream<int>', b: 'int' })
    const error = refusal(schema, { 'a.yaml': 'a: [[\n  1\n], x\n]\nb: y' })
    expect(places(error)).toEqual([
      'a.yaml:1:5 invalid_type',
      'a.yaml:3:4 invalid_type',
      'a.yaml:5:4 invalid_type',
    ])
    expect(() => load('a: [\n]\nb: @c')).toThrow(expect.objectContaining({ line: 3, column: 4 }))
  })

  test.each([
    ['a: [\n  1,\nb: 2', 3],
    ['a: [\n]\nb: c\n]', 4],
    ['a: [\n]\nb: |\n  c\n]', 5],
  ])('%j is still refused', (text, line) => {
    expect(() => load(text)).toThrow(expect.objectContaining({ line }))
  })
})

describe('an unusual space', () => {
  test.each([
    ['name:\u00a0web\nport: 80', 1],
    ['a: 1\nname:\u00a0web\n\n# note\nport: 80', 2],
    ['db:\n  host:\u00a0x\n  port: 1', 2],
    ['db:\u00a0\n  port: 1', 1],
    ['a:\n  -\u00a0b: 1\n    c: 2', 2],
    ['a:\n  b: 1\n\u00a0\u00a0c: 2\n  d: 3', 3],
  ])('in %j is named, on its own line', (text, line) => {
    expect(() => load(text)).toThrow(fault(line, /no-break space/))
  })

  test('of another kind is named by its code', () => {
    expect(() => load('name:\u3000web\nport: 80')).toThrow(fault(1, /U\+3000/))
  })

  test('in text stays, and is not blamed for another fault', () => {
    expect(load('a: 10\u00a0kg')).toEqual({ a: '10\u00a0kg' })
    expect(() => load('a: "b:\u00a0c"\nd: @e')).toThrow(fault(2, /in quotes/))
  })

  test.each(['db:\n  port:\u00a01', 'db:\n  port: \u00a01', 'db:\n  port: 1\u00a0'])(
    'is named where %j parses',
    (text) => {
      const { issues } = refusal(shorthand({ db: { port: 'int' } }), { 'a.yaml': text })
      expect(issues).toEqual([fault(2, /no-break space/)])
    },
  )
})

test.each([
  'database: sqlite::memory:',
  'database: sqlite::memory:  # for tests\nb: 1',
  '{ database: sqlite::memory: }',
  'database:\n  sqlite::memory:',
  'drives: [a, C:]',
  'drives:\n  - C:',
])('a value that ends in a colon needs quotes: %j', (text) => {
  const { issues } = refusal(shorthand({ database: '?string', drives: 'stream<string>' }), { 'a.yaml': text })
  expect(issues).toMatchObject([{ hint: 'Put a value that ends in ":" in quotes.' }])
})

describe('the limit on values, which counts how often js-yaml reads maxDepth', () => {
  test('stops the parser before it reaches the end of the text', () => {
    const text = `[${'1,'.repeat(1000)} @]`
    expect(() => parseEvents(text, 100, new Budget(10_000))).toThrow(
      expect.objectContaining({ code: 'syntax' }),
    )
    expect(() => parseEvents(text, 100, new Budget(1000))).toThrow(
      expect.objectContaining({ limit: 'maxValues' }),
    )
  })

  test('counts a text once, however often it is parsed', () => {
    const text = `a: [${'1,'.repeat(1000)}\n]`
    expect(parseEvents(text, 100, new Budget(2100)).length).toBeGreaterThan(1000)
  })

  test('rests on one exact version', () => {
    const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
    expect(dependencies['js-yaml']).toMatch(/^\d+\.\d+\.\d+$/)
  })
})
