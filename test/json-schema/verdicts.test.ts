import Ajv2020 from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { fromJsonSchema } from 'kairos-rest/json-schema'
import { SchemaError, validate } from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'
import { draft, faults, fits } from './support.ts'

const times = (length, make) => Array.from({ length }, (_, index) => make(index))
const text = { type: 'string' }

const tree = (anchor, reference) => ({
  $id: 'tree',
  ...anchor,
  properties: { children: { items: reference } },
})
const closedTree = (name, anchor, reference) => ({
  ...draft(name),
  $id: 'https://example.com/closed',
  ...anchor,
  $ref: 'tree',
  unevaluatedProperties: false,
  $defs: { tree: tree(anchor, reference) },
})

test.each([
  ['false', false, undefined, 1],
  ['an exclusive bound of draft-04', { ...draft('04'), minimum: 1, exclusiveMinimum: true }, 2, 1],
  ['an inclusive bound of draft-04', { ...draft('04'), maximum: 1, exclusiveMaximum: false }, 1, 2],
  [
    'an id of draft-04',
    { ...draft('04'), items: { $ref: '#a' }, definitions: { a: { id: '#a', ...text } } },
    ['a'],
    [1],
  ],
  ['a tuple of draft-06', { ...draft('06'), items: [text], additionalItems: false }, ['a'], ['a', 'b']],
  ['a tuple of 2020-12', { ...draft('2020-12'), prefixItems: [text], items: false }, ['a'], ['a', 'b']],
  ['dependencies', { dependencies: { a: ['b'], c: { required: ['d'] } } }, { a: 1, b: 1 }, { c: 1 }],
  [
    'a keyword of a later draft',
    { ...draft('07'), type: 'object', unevaluatedProperties: false },
    { a: 1 },
    1,
  ],
  [
    'unknown keywords and formats',
    { ...text, format: 'colour', 'x-a': 1, $async: true, discriminator: {} },
    'a',
    1,
  ],
  ['a known format', { format: 'date' }, '2024-02-29', '2023-02-29'],
  ['nullable', { ...text, nullable: true }, null, 1],
  [
    'a keyword beside $ref',
    { ...draft('07'), $ref: '#/definitions/a', maxLength: 1, definitions: { a: text } },
    'a',
    'ab',
  ],
  ['a reference to the root', { type: 'array', items: { $ref: '#' } }, [[[]]], [[1]]],
  ['an escaped reference', { $ref: '#/$defs/a~1b%20c', $defs: { 'a/b c': text } }, 'a', 1],
  ['a reference into an unknown keyword', { $ref: '#/components/a', components: { a: text } }, 'a', 1],
  [
    'an embedded $id',
    { $id: 'https://example.com/a', $ref: 'b', $defs: { b: { $id: 'b', ...text } } },
    'a',
    1,
  ],
  ['a property named $id', { properties: { $id: text, $ref: text } }, { $id: 'a' }, { $ref: 1 }],
  ['a reference to a meta-schema', { $ref: 'http://json-schema.org/draft-04/schema#' }, text, { type: 1 }],
  ['a meta-schema of several parts', { $ref: draft('2020-12').$schema }, { not: text }, { not: { type: 1 } }],
  [
    '$dynamicRef',
    closedTree('2020-12', { $dynamicAnchor: 'a' }, { $dynamicRef: '#a' }),
    { children: [{}] },
    { children: [{ b: 1 }] },
  ],
  [
    '$recursiveRef',
    closedTree('2019-09', { $recursiveAnchor: true }, { $recursiveRef: '#' }),
    { children: [{}] },
    { children: [{ b: 1 }] },
  ],
  [
    'keys of a branch that is not taken',
    { anyOf: [{ properties: { a: text } }, true], unevaluatedProperties: false },
    { a: 'a' },
    { a: 1 },
  ],
  [
    'keys of a condition',
    { if: { properties: { a: text } }, unevaluatedProperties: false },
    { a: 'a' },
    { a: 1 },
  ],
  [
    'unevaluated items',
    { prefixItems: [true], contains: text, unevaluatedItems: false },
    [1, 'a'],
    [1, 'a', 2],
  ],
  ['a multiple of a fraction', { multipleOf: 0.01 }, 19.99, 19.995],
  ['long integers', { type: 'integer', maximum: 2n ** 63n }, 2n ** 60n, 2n ** 64n],
  ['const beside enum', { const: 1, enum: [1, 2] }, 1, 2],
  ['an empty enum', { items: { enum: [] } }, [], [1]],
  ['keys that objects inherit', { required: ['toString'] }, { toString: 1 }, {}],
  ['maps as options', { enum: [{ valueOf: 1 }] }, { valueOf: 1 }, { valueOf: 2 }],
  [
    'the key __proto__',
    { properties: { ['__proto__']: text } },
    { ['__proto__']: 'a' },
    { ['__proto__']: 1 },
  ],
  ['a very wide oneOf', { oneOf: times(3000, (index) => ({ type: index ? 'string' : 'null' })) }, null, 'a'],
  ['a very wide anyOf', { anyOf: times(3000, (index) => ({ type: index ? 'string' : 'null' })) }, 'a', 1],
])('%s', (_, definition, valid, invalid) => {
  if (valid !== undefined) expect(faults(definition, valid)).toEqual([])
  expect(faults(definition, invalid)).toHaveLength(1)
})

test.each([
  ['^\\p{L}$', 'é', '1'],
  ['^[\\w\\-\\_\\@]+$', 'a-_@', 'é'],
  ['^{{.*}}$', '{{a}}', 'a'],
  ['(?i)^abc$', 'ABC', 'abd'],
  ['\\A(?P<name>a/b)\\z', 'a/b', 'Aa/bz'],
  ['^[\\p{L}\\_\\u0020]+$', 'é_ ', '{'],
  ['^[\\p{Z}-_\\p{Digit}]\\p{Graph}$', '-!', 'a!'],
])('the pattern %s', (pattern, valid, invalid) => {
  expect([valid, invalid].map((value) => fits({ pattern }, value))).toEqual([true, false])
  expect(fits({ patternProperties: { [pattern]: false } }, { [valid]: 1 })).toBe(false)
})

describe('cost', () => {
  test('branches within branches take no exponential time', () => {
    const call = (op) => ({
      type: 'object',
      properties: { args: { items: { $ref: '#' } }, op: { pattern: op } },
    })
    const data = times(40, Number).reduce((inner) => ({ op: 'c', args: [inner] }), 5)
    expect(faults({ oneOf: [text, ...['a', 'b', 'c'].map(call)] }, data)).toEqual([
      `${times(40, () => 'args.0').join('.')}: Expected text or a map, found a number. Put it in quotes.`,
    ])
  })

  test('a long list of maps is searched for duplicates, and its first 100 faults are told', () => {
    const items = times(30_000, (nmae) => ({ nmae }))
    expect(fits({ uniqueItems: true }, items)).toBe(true)
    const found = faults(
      { items: { properties: { name: true }, required: ['name'], additionalProperties: false } },
      items,
    )
    expect(found).toEqual(times(100, (index) => `${index}.nmae: Unknown key "nmae". Did you mean "name"?`))
  })

  test('data that contains itself is too deep', () => {
    const list = []
    list.push(list)
    expect(validate(fromJsonSchema({ items: { $ref: '#' } }), list).issues).toMatchObject([
      { code: 'too_deep' },
    ])
  })
})

test.each([
  [
    { properties: { a: { type: 'strnig' } } },
    /^properties\.a\.type: Unknown type "strnig". Did you mean "string"/,
  ],
  [{ items: { required: true } }, /^items\.required: .* a list of keys/],
  [{ anyOf: [{ pattern: '(' }] }, /^anyOf\[0\]\.pattern: .*not a valid regular expression/],
  [{ properties: { a: 'string' } }, /^properties\.a: Expected a schema, found text/],
  [{ $ref: '#/$defs/prot', $defs: { port: {} } }, /^\$ref: .*leads nowhere. Did you mean "port"/],
  [{ $ref: 'https://example.com/a.json' }, /https:\/\/example\.com\/a\.json.*Nothing is fetched.*"file"/],
  [draft('03'), /draft-04 to 2020-12/],
  ['schema.json', /Expected a schema, found text/],
])('the wrong schema %j is refused', (definition, message) => {
  expect(() => fromJsonSchema(definition)).toThrow(SchemaError)
  expect(() => fromJsonSchema(definition)).toThrow(message)
})

test('a schema that is only a reference to itself is refused', () => {
  expect(() => fits({ allOf: [{ $ref: '#' }] }, 1)).toThrow(/refers back to itself/)
})

const key = fc.constantFrom('a', 'b', 'ab')
const scalar = fc.constantFrom(null, true, 0, 1, 1.5, '', 'a', 'ab')
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 })
const { value, schema } = fc.letrec((tie) => {
  const inner = fc.oneof(
    { maxDepth: 2, depthIdentifier: 'schema' },
    fc.boolean(),
    tie('schema'),
    tie('schema'),
  )
  const keywords = {
    type: fc.constantFrom('string', 'integer', 'object', 'array', ['number', 'null']),
    enum: few(scalar, 1),
    minimum: fc.nat(1),
    maxLength: fc.nat(1),
    uniqueItems: fc.boolean(),
    required: few(key),
    dependentRequired: fc.dictionary(key, few(key)),
    ...Object.fromEntries(
      ['not', 'if', 'then', 'else', 'items', 'contains', 'additionalProperties', 'propertyNames'].map(
        (name) => [name, inner],
      ),
    ),
    ...Object.fromEntries(['allOf', 'anyOf', 'oneOf'].map((name) => [name, few(inner, 1)])),
    ...Object.fromEntries(
      ['properties', 'patternProperties', 'dependentSchemas'].map((name) => [
        name,
        fc.dictionary(key, inner),
      ]),
    ),
  }
  const entry = fc.oneof(...Object.entries(keywords).map(([name, held]) => fc.tuple(fc.constant(name), held)))
  return {
    schema: few(entry, 1).map(Object.fromEntries),
    value: fc.oneof(
      { maxDepth: 2 },
      scalar,
      few(tie('value')),
      fc.dictionary(key, tie('value'), { noNullPrototype: true }),
    ),
  }
})

test("any schema gets the verdict of Ajv's own compiler, and each fault is worded", () => {
  const ajv = new Ajv2020({ strict: false, validateSchema: false, allErrors: true })
  const property = fc.property(
    schema,
    fc.array(value, { minLength: 8, maxLength: 8 }),
    (definition, samples) => {
      const [ours, theirs] = [fromJsonSchema(definition), ajv.compile(definition)]
      for (const data of samples) {
        const { ok, issues = [] } = validate(ours, data)
        expect(ok).toBe(theirs(data))
        expect(
          issues.filter(({ code, message }) => code === 'custom' || /undefined|NaN/.test(message)),
        ).toEqual([])
      }
    },
  )
  fc.assert(property, { seed: 23, numRuns: 300 })
})
