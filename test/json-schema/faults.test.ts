import { expect, test } from 'vitest'
import { faults } from './support.ts'

const text = { type: 'string' }
const integer = { type: 'integer' }
const open = (properties, ...required) => ({ type: 'object', properties, required })
const closed = (...parts) => ({ ...open(...parts), additionalProperties: false })
const conditional = (...parts) =>
  Object.fromEntries(parts.map((part, index) => [['if', 'then', 'else'][index], part]))

const shapes = {
  oneOf: [
    closed({ kind: { const: 'circle' }, radius: integer }, 'kind', 'radius'),
    closed({ kind: { const: 'box' }, width: integer, height: integer }, 'kind', 'width'),
  ],
}
const step = { ...open({ uses: text, run: text }), oneOf: [{ required: ['uses'] }, { required: ['run'] }] }
const port = {
  ...open({ mode: { enum: ['tcp', 'unix'] } }),
  ...conditional({ properties: { mode: { const: 'tcp' } } }, { required: ['port'] }, { required: ['path'] }),
}
const extended = {
  allOf: [open({ name: text }, 'name')],
  properties: { size: integer },
  unevaluatedProperties: false,
}

test.each([
  [text, 1, ': Expected text, found a number. Put it in quotes.'],
  [integer, '80', ': Expected an integer, found text. Write it without quotes.'],
  [integer, 1.5, ': Expected an integer, found a number with a fraction.'],
  [{ type: 'boolean' }, 'true', ': Expected true or false, found text. Write it without quotes.'],
  [{ ...text, enum: ['dev', 'live'] }, 'lvie', ': Expected "dev" or "live". Did you mean "live"?'],
  [{ ...text, enum: ['dev', 'live'] }, [], ': Expected "dev" or "live", found a list.'],
  [{ exclusiveMinimum: 0 }, 0, ': Expected more than 0.'],
  [{ maximum: 9 }, 10, ': Expected at most 9.'],
  [{ minItems: 2 }, [], ': Expected at least 2 items.'],
  [{ pattern: '^a\n' }, 'b', ': Expected text that matches /^a\\n/.'],
  [{ format: 'email' }, 'b', ': Expected an email address.'],
  [{ uniqueItems: true }, [{ a: 1 }, 2, { a: 1 }], '2: This item is in the list twice. Remove one of them.'],
  [{ contains: { const: 'a' } }, ['b', 'c'], ': Expected at least 1 of the items to be "a".'],
  [{ additionalProperties: text }, { 'a/~b': null }, 'a/~b: Expected text, found null.'],
  [
    { propertyNames: { maxLength: 1 } },
    { ab: 1 },
    'ab: The key is not allowed. Expected at most 1 character.',
  ],
  [{ propertyNames: { enum: ['name'] } }, { nmae: 1 }, 'nmae: Unknown key "nmae". Did you mean "name"?'],
  [{ dependentRequired: { a: ['b'] } }, { a: 1 }, 'b: Missing: "a" needs this key beside it.'],
  [{ not: { required: ['old'] } }, { old: 1 }, 'old: The key "old" is not allowed here.'],
  [open({ name: text }, 'name'), {}, 'name: Missing: expected text.'],
  [open({ name: text }, 'name'), { nmae: 'a' }, 'nmae: Unknown key "nmae". Did you mean "name"?'],
  [closed({ name: text }, 'name'), { nmae: 'a' }, 'nmae: Unknown key "nmae". Did you mean "name"?'],
  [{ anyOf: [text, { type: 'array' }, shapes] }, null, ': Expected text, a list or a map, found null.'],
  [{ anyOf: [text, { type: 'array', items: text }] }, ['a', {}], '1: Expected text, found a map.'],
  [{ anyOf: [text, { ...integer, minimum: 1 }] }, 0, ': Expected at least 1.'],
  [shapes, { kind: 'box', width: 'a' }, 'width: Expected an integer, found text.'],
  [shapes, { kind: 'bxo', width: 1 }, 'kind: Expected "circle" or "box". Did you mean "box"?'],
  [shapes, { knid: 'box', width: 1 }, 'knid: Unknown key "knid". Did you mean "kind"?'],
  [shapes, { width: 1 }, 'kind: Missing: expected "box".'],
  [step, {}, 'uses: Missing: expected the key "uses" or "run".'],
  [step, { rnu: 'a' }, 'rnu: Unknown key "rnu". Did you mean "run"?'],
  [
    step,
    { uses: 'a', run: 'b' },
    'run: The key "run" is not allowed together with "uses". Remove one of them.',
  ],
  [
    { ...step, dependentRequired: { shell: ['run'] } },
    { shell: 'a' },
    'run: Missing: "shell" needs this key beside it.',
  ],
  [
    { ...step, dependentRequired: { with: ['uses'] } },
    { with: 'a' },
    'uses: Missing: "with" needs this key beside it.',
  ],
  [
    { oneOf: [{ type: 'array' }, { ...text, pattern: '^a' }] },
    20,
    ': Expected a list or text that matches /^a/, found a number.',
  ],
  [{ allOf: [text, { format: 'email' }] }, true, ': Expected an email address, found a boolean.'],
  [{ ...text, minLength: 8 }, 20, ': Expected longer text, found a number.'],
  [{ ...text, pattern: '^\\d\\.\\d$' }, 1.0, ': Expected text, found a number. Put it in quotes.'],
  [
    { ...closed({}), patternProperties: { '^\\w+$': text } },
    { 'a b': 'c' },
    'a b: Unknown key "a b". A key here must match /^\\w+$/.',
  ],
  [
    { ...extended, allOf: [{ patternProperties: { '^x-': text } }] },
    { other: 1 },
    'other: Unknown key "other". A key that the schema does not name must match /^x-/.',
  ],
  [step, 1, ': Expected a map, found a number.'],
  [port, { mode: 'tcp' }, 'port: Missing: expected a value.'],
  [port, { mode: 'tpc', port: 1 }, 'mode: Expected "tcp" or "unix". Did you mean "tcp"?'],
  [port, { mdoe: 'unix', path: 'a' }, 'mdoe: Unknown key "mdoe". Did you mean "mode"?'],
  [
    { ...port, ...conditional(port.if, open({ port: integer }), true), unevaluatedProperties: false },
    { mode: 'tpc', port: 1 },
    'mode: Expected "tcp" or "unix". Did you mean "tcp"?',
  ],
  [extended, { name: null, size: 1 }, 'name: Expected text, found null.'],
  [extended, { name: 'a', szie: 1 }, 'szie: Unknown key "szie". Did you mean "size"?'],
])('one mistake is one fault: %#', (definition, data, fault) => {
  expect(faults(definition, data)).toEqual([fault])
})

test('each of several mistakes is told, at the key as it is written', () => {
  const definition = closed({ name: text, shapes: { items: shapes } }, 'name')
  const data = { nmae: 'a', shapes: [{ kind: 'box', widht: 1, height: 'a' }, { kind: 'circle' }] }
  expect(faults(definition, data).sort()).toEqual([
    'nmae: Unknown key "nmae". Did you mean "name"?',
    'shapes.0.height: Expected an integer, found text.',
    'shapes.0.widht: Unknown key "widht". Did you mean "width"?',
    'shapes.1.radius: Missing: expected an integer.',
  ])
})

test('the discriminator chooses among many branches', () => {
  const branch = (_, index) => closed({ type: { const: `t${index}` }, [`key${index}`]: text })
  const definition = { anyOf: Array.from({ length: 300 }, branch) }
  expect(faults(definition, { type: 't7', key7: [] })).toEqual(['key7: Expected text, found a list.'])
  expect(faults(definition, { type: 'T7', key7: '' })).toEqual([
    expect.stringMatching(/^type: .*Did you mean "t7"\?$/),
  ])
})

test('a key that is allowed is no fault for being close to another', () => {
  expect(faults(open({ name: text, size: integer }), { names: 1, size: 'a' })).toEqual([
    'size: Expected an integer, found text.',
  ])
})
