import { fromJsonSchema } from 'kairos-rest/json-schema'
import { int, refine, struct } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { checkFile } from '../../src/config/check.ts'
import { folder, kairos } from '../support/command.ts'

function faults(schema, text) {
  try {
    checkFile(schema, 'a.yaml', { bytes: Buffer.from(text), env: false, allowTags: true })
    return []
  } catch (error) {
    return error.issues.map(({ line, code }) => `${line} ${code}`)
  }
}

const integer = { type: 'integer' }
const withA = (a) => ({ properties: { a } })

describe.each([
  ['shorthand', () => shorthand({ a: 'int', b: 'int' }, { unknownKeys: 'reject' })],
  [
    'JSON Schema',
    () =>
      fromJsonSchema({
        properties: { a: integer, b: integer },
        required: ['a'],
        additionalProperties: false,
      }),
  ],
])('with %s', (_, schema) => {
  test.each([
    '!Ref Size',
    '!reference [.a, script]',
    '!reset []',
    '!reset',
    '!include other.yaml',
    '!!python/name:a.b',
    '!<tag:example.com,2024:a> { b: 1 }',
    '!If [a, !Ref b, !GetAtt c.d]',
    '&anchor !Sub "${a}"',
  ])('%s fits any type, and the rest is checked', (value) => {
    expect(faults(schema(), `a: ${value}\nb: 1`)).toEqual([])
    expect(faults(schema(), `a: ${value}\nb: x`)).toEqual(['2 invalid_type'])
  })

  test.each([
    ['a: !Join [&one 1]\nb: *one', []],
    ['<<: !include other.yaml\nb: 1', []],
    ['a: 1\nb: 1\nother: !Ref a', ['3 unknown_key']],
    ['a: !!int x\nb: 1', ['1 syntax']],
    ['a: !!str 1\nb: 1', ['1 invalid_type']],
  ])('%j', (text, expected) => {
    expect(faults(schema(), text)).toEqual(expected)
  })
})

test.each([
  [{ oneOf: [withA(integer), withA({ type: 'string' })] }, 'a: !Ref x', true],
  [{ oneOf: [{ required: ['a'] }, { required: ['b'] }] }, 'a: !Ref x\nb: 1', false],
  [{ not: withA(integer) }, 'a: !Ref x', true],
  [{ not: { not: withA(integer) } }, 'a: !Ref x', true],
  [{ not: { required: ['a'] } }, 'a: !Ref x', false],
  [JSON.parse('{ "if": { "properties": { "a": { "const": 1 } } }, "then": false }'), 'a: !Ref x', true],
  [
    JSON.parse('{ "if": { "properties": { "a": { "const": 1 } } }, "then": false, "else": false }'),
    'a: !Ref x',
    false,
  ],
  [{ uniqueItems: true, contains: integer, maxContains: 1 }, '[!Ref x, !Ref y]', true],
  [{ const: { a: 1 } }, 'a: !Ref x', true],
])('%j may fit %j: %s', (definition, text, isValid) => {
  expect(faults(fromJsonSchema(definition), text).length === 0).toBe(isValid)
})

test("a user's check does not refuse a map for its tagged value", () => {
  const range = refine(struct({ min: int(), max: int() }), ({ min, max }) => min < max)
  expect([faults(range, 'min: 1\nmax: !Ref a'), faults(range, 'min: 1\nmax: 0')]).toEqual([[], ['1 custom']])
})

test.concurrent.each([
  [['-s', 's.yaml'], 1, /^a\.yaml:1:4: .*--allow-tags/s],
  [['-s', 's.yaml', '--allow-tags'], 0, /no faults/],
  [['--allow-tags'], 2, /--allow-tags needs --schema/],
  [[], 1, /Remove the tag/],
])('validate %j exits with %i', async (flags, exit, message) => {
  const cwd = folder({ 's.yaml': 'a: int', 'a.yaml': 'a: !Ref Size' })
  const { code, stdout, stderr } = await kairos(['validate', ...flags, 'a.yaml'], { cwd })
  expect([code, stdout + stderr]).toEqual([exit, expect.stringMatching(message)])
})
