import { inspect } from 'node:util'
import fc from 'fast-check'
import { int, oneOf, refine, string, struct, union, url } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { checkObject } from '../../src/config/check.ts'
import { ConfigError } from '../../src/config/issue.ts'
import { load, places, refusal } from './helpers.ts'

const one = (type) => shorthand({ a: type }, { unknownKeys: 'reject' })
const fill = (type, written, env) => load(one(type), { 'a.json': JSON.stringify({ a: written }) }, { env }).a

test.each([
  ['int', '8080', 8080],
  ['float', '0.5', 0.5],
  ['bool', 'false', false],
  ['bool', 'TRUE', true],
  ['string', '0089', '0089'],
  ['string', 'p#ss: "w"\n${B} $& ', 'p#ss: "w"\n${B} $& '],
  ['string', '', ''],
  ['json', '1234', '1234'],
  ['bigint', '9007199254740993', '9007199254740993'],
  ['?int', '', null],
  ['stream<int>', '1, 2', [1, 2]],
  ['stream<string>', '["a,b"]', ['a,b']],
  [{ b: 'int' }, '{"b": 1}', { b: 1 }],
])('a variable for %j with the value %j', (type, A, value) => {
  expect(fill(type, '${A}', { A })).toEqual(value)
})

test.each([
  ['${B:-x}', 'x'],
  ['${EMPTY:-x}', 'x'],
  ['${A:-${B}}', 'a'],
  ['${B:-${C:-${A}}}', 'a'],
  ['${B:-{"k": 1}}!', '{"k": 1}!'],
  ['${B:-}', ''],
  ['<${A}${A}>', '<aa>'],
  ['$${A} $A $$ {} }', '${A} $A $$ {} }'],
  ['${toString:-x}', 'x'],
])('%s gives %j', (written, value) => {
  expect(fill('string', written, { A: 'a', EMPTY: '' })).toBe(value)
})

test.each(['bool', 'bool = true', 'int'])('an empty variable is refused for %s', (type) => {
  expect(() => fill(type, '${A}', { A: '' })).toThrow(/found empty text/)
})

test('a variable is read as the option of a union that the tag chooses', () => {
  const schema = union([
    struct({ kind: oneOf(['tcp']), at: int() }),
    struct({ kind: oneOf(['pipe']), at: string() }),
  ])
  expect(load(schema, { 'a.yaml': 'kind: pipe\nat: ${A}' }, { env: { A: '1' } }).at).toBe('1')
})

test('variables are filled in XML and TOML, and not where a later file overrides them', () => {
  const files = { 'a.yaml': 'a: ${UNSET}', 'b.xml': '<a>${A}</a>', 'c.toml': 'b = "${A}"' }
  expect(load(shorthand({ a: 'int', b: 'int' }), files, { env: { A: '1' } })).toEqual({ a: 1, b: 1 })
})

test('unset and malformed variables are reported once each, with the other faults', () => {
  const error = refusal(shorthand({ a: 'uuid', b: 'int', c: 'int' }), {
    'a.yaml': 'a: ${A}\nb: ${oops\nc: x',
  })
  expect(places(error)).toEqual([
    'a.yaml:1:4 unset_variable',
    'a.yaml:2:4 invalid_variable',
    'a.yaml:3:4 invalid_type',
  ])
})

test('any text gives a value or a clear error', () => {
  const pieces = fc.array(
    fc.oneof(fc.constantFrom('${', '$', '{', '}', ':-', 'A', 'B'), fc.string({ maxLength: 2 })),
  )
  const schema = struct({ a: string() })
  const check = (a) => checkObject(schema, { a }, { env: { A: '${B}' } }).value.a
  const property = fc.property(pieces, (parts) => {
    const text = parts.join('')
    expect(check(text.replaceAll('${', () => '$${'))).toBe(text)
    try {
      expect(check(text)).toBeTypeOf('string')
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error
      expect(error.issues[0].code).toMatch(/_variable$/)
    }
  })
  fc.assert(property, { seed: 4, numRuns: 2000 })
})

test('a lenient check leaves unset variables open, and checks the rest', () => {
  const schema = struct({ text: string(), port: int({ min: 5 }), home: url(), inner: string() })
  const definition = { text: '${A}', port: '${B}', home: '${C}', inner: 'x' }
  const checked = checkObject(schema, definition, { env: {}, lenient: true })
  expect(checked.value.text).toBe('${A}')
  checked.report([{ path: ['text'], message: 'Too short.' }])
  expect(() => checked.report([{ path: ['inner'], message: 'Too short.' }])).toThrow('inner: Too short.')
})

describe('secrets', () => {
  test.each([
    [one('int'), 'hunter2'],
    [one('enum(a|b)'), 'hunter2'],
    [one({ b: '?int' }), '{"hunter2": 1}'],
    [one({ 'prototype<string>': 'int' }), '{"hunter2": "x"}'],
    [struct({ a: refine(string(), (text) => `${JSON.stringify(text)} is weak.`) }), 'hunter2"'],
  ])('a value from the environment is not printed: %#', (schema, A) => {
    const error = refusal(schema, { 'a.yaml': 'a: ${A}' }, { env: { A } })
    expect(error.message).toContain('environment: A.')
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2')
  })

  const schema = shorthand(
    {
      port: '?int',
      db: '?int',
      password: '?string(20..)',
      'auth?': { 'keys?': { admin: 'string(20..)' }, secret: '?string' },
    },
    { unknownKeys: 'reject' },
  )
  test.each([
    ['a.yaml', 'password: hunter2hunter2hunter2\nport: x'],
    ['a.yaml', 'password: hunter2'],
    ['a.yaml', 'password: ${P:-hunter2}'],
    ['a.yaml', 'password: |\n  hunter2'],
    ['a.yaml', 'pasword: hunter2'],
    ['a.yaml', 'db: postgres://me:a@hunter2@host/db'],
    ['a.yaml', 'auth:\n  keys:\n    admin: hunter2'],
    ['a.yaml', 'auth:\n  keys:\n    other: x\n    admin: @hunter2'],
    ['a.yaml', 'auth:\n  keys:\n    other: x\n     admin: hunter2'],
    ['a.yaml', 'auth:\n  keys:\n    admin: x\n    admin: hunter2'],
    ['a.yaml', 'auth: { secret: hunter2, oops: 1 }'],
    ['a.json', '{"password": "a\\"hunter2", "port": "x", "auth": {"keys": {"admin": "hunter2"}}}'],
    ['a.toml', '[auth.keys]\nadmin = hunter2'],
    ['a.xml', '<c password="hunter2" port="x"><auth><secret>hunter2</secret></auth></c>'],
  ])('a frame hides what %s %j has written', (file, text) => {
    const error = refusal(schema, { [file]: text })
    expect(error.message).toMatch(/\d \| /)
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2')
  })

  test('a frame shows a short, harmless piece of a long line', () => {
    const { message } = refusal(one('int'), {
      'a.json': `{${' '.repeat(5000)}"a": "\u009b2J${'x'.repeat(5000)}"}`,
    })
    expect(message.length).toBeLessThan(400)
    expect(message).toContain('"a": "\ufffd2Jxxx')
  })
})
