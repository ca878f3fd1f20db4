import { readFileSync } from 'node:fs'
import Ajv from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { toJsonSchema } from 'kairos-rest/exporters'
import { metaSchema } from 'kairos-rest/metayaml'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { expect, test } from 'vitest'
import { Names } from '../../src/exporters/definitions.ts'
import { namedToJsonSchema } from '../../src/exporters/json-schema/document.ts'
import { JsonSchemaWriter } from '../../src/exporters/json-schema/writer.ts'
import { folder, HOSTILE, server, warningsOf } from './samples.ts'

const ajv = new Ajv({ strict: true, ownProperties: true, code: { optimize: false } })
const cases = (name) => JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), 'utf8'))

test('Ajv gives the verdict of each conformance case', () => {
  // Ajv passes over a key named __proto__ in a schema.
  const judged = [...cases('metayaml'), ...cases('shorthand')].filter(
    ({ schema }) => !JSON.stringify(schema).includes('__proto__'),
  )
  const wrong = judged.filter(({ schema, data, valid }) => ajv.validate(toJsonSchema(schema), data) !== valid)
  expect(wrong.map(({ name }) => name)).toEqual([])
})

test('the two sides differ in defaults, exact numbers and stripped keys', () => {
  const schema = shorthand({ state: 'enum(a|b) = a -- Its state', price: 'decimal(4,2)' })
  const state = { type: 'string', enum: ['a', 'b'], description: 'Its state' }
  expect(toJsonSchema(schema)).toMatchObject({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    properties: {
      state: { ...state, default: 'a' },
      price: { anyOf: [{ type: 'string' }, { type: 'number' }] },
    },
    required: ['price'],
    additionalProperties: true,
  })
  expect(toJsonSchema(schema, { side: 'output' })).toMatchObject({
    properties: { state, price: { type: 'string' } },
    required: ['state', 'price'],
    additionalProperties: false,
  })
})

test('recursion becomes a reference, and parts of one name stay apart', () => {
  const named = (inner) => k.lazy(() => inner, { name: 'a/b ~c' })
  const takes = ajv.compile(toJsonSchema(k.struct({ folder, n: named(k.int()), s: named(k.string()) })))
  const tree = (name) => ({ name: 'a', folders: [{ name: 'b', folders: [{ name }] }] })
  expect([takes({ folder: tree('c'), n: 1, s: 'x' }), takes({ folder: tree(3), n: 1, s: 'x' })]).toEqual([
    true,
    false,
  ])
})

test("MetaYaml's meta-schema exports to a JSON Schema for schema files", () => {
  const takes = ajv.compile(toJsonSchema(metaSchema()))
  expect([takes(server), takes({ root: { _type: 'array' } })]).toEqual([true, false])
})

test('several schemas share one document, or the components of another', () => {
  const all = namedToJsonSchema(
    new Map([
      ['folders', folder],
      ['flag', k.bool()],
    ]),
  )
  expect(Object.keys(all.$defs)).toEqual(['folders', 'flag'])
  const options = { refPrefix: '#/components/schemas/', names: new Names() }
  const writers = ['input', 'output'].map((side) => new JsonSchemaWriter({ ...options, side }))
  const references = writers.map((writer) => writer.write(folder).properties.folders.items.$ref)
  expect(references).toEqual(['#/components/schemas/Folder', '#/components/schemas/Folder2'])
  expect(Object.keys(writers[1].definitions())).toEqual(['Folder2'])
})

test('keys and descriptions stay text, and the result is JSON', () => {
  const fields = Object.fromEntries(
    [HOSTILE, '__proto__', '$ref'].map((key) => [
      key,
      k.withDefault(k.json({ description: HOSTILE }), 2n ** 60n),
    ]),
  )
  const { properties } = JSON.parse(JSON.stringify(toJsonSchema(k.struct(fields))))
  expect(Object.keys(properties)).toEqual([HOSTILE, '__proto__', '$ref'])
  expect(properties.$ref.description).toBe(HOSTILE)
})

test('a pattern means the same without its flags, or more where that is reported', () => {
  const pieces =
    String.raw`a B é k - . ^ $ | * ? {2} { } ] ( ) (?: (?! [ [^ ] \w \W \d \s \b \- \_ \n \1 a-c 😀 \p{Lu}`.split(
      ' ',
    )
  const texts = [
    '',
    'a',
    'A',
    'b',
    'aa',
    'aA',
    'É',
    'K',
    '-',
    '_',
    '1',
    '{',
    ']',
    'a\nb',
    '\n',
    '😀',
    'a😀',
    'p{Lu}',
  ]
  const parts = fc.tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), fc.subarray([...'imsu']))
  let compared = 0
  for (const [body, flags] of fc.sample(parts, { seed: 9, numRuns: 3000 })) {
    let pattern: RegExp
    try {
      pattern = new RegExp(body.join(''), flags.join(''))
    } catch {
      continue
    }
    const schema = k.string({ pattern })
    const exported = new RegExp(toJsonSchema(schema).pattern ?? '', 'u')
    const judged =
      warningsOf(toJsonSchema, schema).length > 0 ? texts.filter((text) => pattern.test(text)) : texts
    const wrong = judged.filter((text) => exported.test(text) !== pattern.test(text))
    expect(wrong, `${pattern} as ${exported}`).toEqual([])
    compared++
  }
  expect(compared).toBeGreaterThan(1000)
})
