import { MetaYaml } from 'kairos-rest/metayaml'
import { describe, expect, test } from 'vitest'
import {
  array,
  choice,
  dataIssues,
  node,
  partial,
  passing,
  prototype,
  required,
  schemaIssues,
  text,
} from './support.ts'

const numbered = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`n${index}`, make(index)]))

describe('where the original contradicts its manual', () => {
  test.each([
    ['a document may be a scalar or null', node('number'), [5, null], ['five']],
    ['a required root refuses null', node('number', required), [5], [null, undefined]],
    ['_strict: false on a number', node('number', { _strict: false }), ['5'], []],
    ['_strict: false on a boolean', node('boolean', { _strict: false }), ['true'], []],
    ['_strict: false on an enum', node('enum', { _values: [5], _strict: false }), ['5'], []],
    [
      '"false" is false',
      node('text', { _strict: 'false', _required: 'false', _not_empty: 'false' }),
      [5, null, ''],
      [],
    ],
    [
      '"true" is true',
      node('text', { _strict: 'true', _required: 'true', _not_empty: 'true' }),
      ['a'],
      [5, null, ''],
    ],
    ['_is_required is _required', node('text', { _is_required: true }), ['a'], [null]],
    [
      'limits need no prefix',
      prototype(text, { min_items: 1, max_items: 2 }),
      [[1], [1, 2]],
      [[], [1, 2, 3]],
    ],
    [
      'an enum of booleans',
      node('enum', { _values: [true, false] }),
      [true, false, 'false'],
      ['banana', '', 0, []],
    ],
    ['an enum that starts with false', node('enum', { _values: [false, true] }), [false], ['', 0, []]],
    ['an enum with 0', node('enum', { _values: [1, 0] }), [0, '0'], [false, '']],
    ['an enum with ""', node('enum', { _values: ['a', ''] }), [''], [0, false]],
    ['an enum with null', node('enum', { _values: [null, 'a'], ...required }), ['a'], [0, '', null]],
    ['two strings compare exactly', node('enum', { _values: ['1000', '1.10'] }), [1000, 1.1], ['1e3', '1.1']],
    ['text compares with a number by value', node('enum', { _values: [1000] }), ['1e3', '1000.0'], ['1e2']],
    [
      'every zero is empty',
      node('number', { _not_empty: true }),
      ['0.1'],
      ['0.0', '00', '-0', ' 0', -0, '0e5'],
    ],
    [
      'a pattern refuses collections and booleans',
      node('pattern', { _pattern: '/.?/' }),
      ['', 1],
      [[], {}, true, false],
    ],
    [
      'a later option is still tried',
      choice([node('pattern', { _pattern: '/a/' }), prototype(text)]),
      [['b']],
      ['b'],
    ],
    ['_required on an option is ignored', choice([node('text', required)]), [null], []],
    ['a pattern matches characters', node('pattern', { _pattern: '/^.$/' }), ['é', '🚀'], ['ab']],
    ['a pattern folds the case of any letter', node('pattern', { _pattern: '/é/i' }), ['É'], ['E']],
  ])('%s', (_, root, good, bad) => {
    expect(passing(root, [...good, ...bad])).toEqual(good)
  })

  test('_required on a block holds, through a chain too', () => {
    const partials = { alias: partial('host'), host: node('text', required) }
    expect(passing(array({ host: partial('alias') }), [{}, { host: null }, { host: 'a' }], partials)).toEqual(
      [{ host: 'a' }],
    )
  })

  test('a fault inside a partial has its full path', () => {
    const schema = {
      root: array({ stops: prototype(partial('stop')) }),
      partials: { stop: array({ at: node('number') }) },
    }
    expect(dataIssues(schema, { stops: [{ at: 1 }, { at: 'x' }] })).toMatchObject([
      { path: ['stops', 1, 'at'] },
    ])
  })

  test('a reference may have a description', () => {
    expect(
      schemaIssues({ root: partial('a', { _description: 'An a' }), partials: { a: text } }, true),
    ).toEqual([])
  })

  test('a schema may have any number of children, values, options and partials', () => {
    const many = numbered(300, () => text)
    const root = array({ ...many, e: node('enum', { _values: Object.keys(many) }), c: choice(many) })
    expect(dataIssues({ root, partials: many }, { n299: 1, e: 'n299', c: 1 })).toEqual([])
  })

  test('a prefix is plain text', () => {
    expect(dataIssues({ prefix: '"', root: { '"type': 'number' } }, 'x')).toHaveLength(1)
  })
})

describe('a wrong schema is refused when it is built', () => {
  const pattern = (_pattern) => node('pattern', { _pattern })
  const itself = array({})
  itself._children.again = itself

  test.each([
    ['a bad pattern', pattern('/(a/'), ['_pattern'], /backslash/],
    ['no delimiters', pattern('abc'), ['_pattern'], /between slashes/],
    ['the flag g', pattern('/a/g'), ['_pattern'], /flags are/],
    ['PCRE alone', pattern('/(a(?1)?b)/'), ['_pattern'], /without it/],
    ['an undefined partial', choice([text, partial('adress')]), ['_choices', 1, '_partial'], /"address"/],
    ['a null child', array({ a: null }), ['_children', 'a'], /_type: text/],
    ['a child that is text', array({ a: 'text' }), ['_children', 'a'], /_type: text/],
    [
      'a minimum above the maximum',
      prototype(text, { _min_items: 3, _max_items: 2 }),
      ['_min_items'],
      /Swap/,
    ],
    ['a minimum above 200', prototype(text, { _min_items: 201 }), ['_min_items'], /_max_items/],
    ['a negative limit', prototype(text, { _max_items: -1 }), ['_max_items'], /counts/],
    ['a fractional limit', prototype(text, { min_items: '1.5' }), ['min_items'], /counts/],
    ['a misspelt type', choice([node('nubmer'), text]), ['_choices', 0, '_type'], /"number"/],
    ["another notation's type", node('string'), ['_type'], /"text"/],
    ['a type without its prefix', { type: 'text' }, ['_type'], /"_type" in place of "type"/],
    ['an array without children', node('array'), ['_children'], /_children: /],
    ['a flag that is no flag', node('text', { _required: 'yes' }), ['_required'], /true/],
    ['a node that contains itself', itself, ['_children', 'again'], /partials/],
  ])('%s', (_, root, path, hint) => {
    expect(schemaIssues({ root, partials: { address: text } })).toMatchObject([
      { path: ['root', ...path], hint: expect.stringMatching(hint) },
    ])
  })

  test.each([
    [{ a: partial('a') }],
    [{ a: partial('b'), b: partial('a') }],
    [{ a: choice([text, choice([partial('a')])]) }],
  ])('a cycle that reads no data: %j', (partials) => {
    expect(schemaIssues({ root: text, partials })).toMatchObject([
      { path: ['partials', 'a'], message: expect.stringMatching(/back to itself/) },
    ])
  })

  test.each([
    [null],
    [undefined],
    ['root'],
    [[]],
    [{ root: [] }],
    [{ root: text, prefix: {} }],
    [{ root: text, partials: 1 }],
  ])('no schema at all: %j', (schema) => expect(schemaIssues(schema)).toHaveLength(1))

  test('every fault is listed', () => {
    const paths = schemaIssues({ root: array({ a: node('x'), b: node('enum') }), partials: { c: {} } }).map(
      ({ path }) => path.join('.'),
    )
    expect(paths).toEqual(['root._children.a._type', 'root._children.b._values', 'partials.c._type'])
  })

  test('an unknown attribute is a fault only for the full check', () => {
    const schema = { root: node('text', { _requried: true }) }
    expect(schemaIssues(schema)).toEqual([])
    expect(schemaIssues(schema, true)).toMatchObject([
      { path: ['root', '_requried'], hint: 'Did you mean "_required"?' },
    ])
  })

  test('depth and length past the limits are refused, without a stack overflow', () => {
    let deep = text
    for (let level = 0; level < 20_000; level++) deep = prototype(deep)
    expect(schemaIssues({ root: deep })).toMatchObject([{ message: expect.stringMatching(/200 levels/) }])
    for (const step of [1, -1]) {
      const partials = { ...numbered(5000, (index) => partial(`n${index + step}`)), n5000: text, 'n-1': text }
      expect(schemaIssues({ root: text, partials })).toMatchObject([
        { message: expect.stringMatching(/Over 1000/) },
      ])
    }
  })

  test('a node that aliases put in a billion places is read once', () => {
    let shared = text
    for (let level = 0; level < 30; level++) shared = array({ left: shared, right: shared })
    expect(dataIssues({ root: shared }, { left: { right: { up: 1 } } })).toHaveLength(1)
  })
})

describe('documentation', () => {
  const describeNode = (schema, ...rest) => new MetaYaml(schema).getDocumentationForNode(...rest)

  test.each([0, '0'])('the last key %j is the name', (key) => {
    expect(describeNode({ root: prototype(text) }, [key]).name).toBe(key)
  })

  test('a path that no option has is an error', () => {
    expect(() => describeNode({ root: choice([text, array({ a: text })]) }, ['b'])).toThrow(/b: .*No option/)
  })

  test('unfolding goes past 20 levels, and may meet a partial twice', () => {
    const partials = {
      ...numbered(40, (index) => array({ a: partial(`n${index + 1}`), b: partial(`n${index + 1}`) })),
      n40: text,
    }
    let { node: found } = describeNode({ root: partial('n0'), partials }, [], true)
    for (let level = 0; level < 40; level++) found = found._children.b
    expect(found).toEqual(text)
  })

  test("a reference's attributes are kept", () => {
    const own = { _required: true, _description: 'Where to' }
    const schema = {
      root: array({ to: partial('place', own) }),
      partials: { place: node('text', { _description: 'A place' }) },
    }
    expect(describeNode(schema, ['to']).node).toEqual(node('text', own))
    expect(describeNode(schema).node._children.to).toEqual(node('text', own))
  })

  test('a result is a copy, and inherited names are no children', () => {
    const metaYaml = new MetaYaml({ root: array({ size: node('enum', { _values: ['s'] }) }) })
    metaYaml.getDocumentationForNode(['size']).node._values.push('m')
    expect(metaYaml.getDocumentationForNode(['size']).node._values).toEqual(['s'])
    expect(() => metaYaml.getDocumentationForNode(['constructor'])).toThrow(/no node "constructor"/)
  })
})
