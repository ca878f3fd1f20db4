import {
  AllowedValue,
  AllowedValues,
  ArrayNode,
  Configuration,
  IntegerNode,
  IsActivable,
  IsDisableable,
  IsType,
  REMOVE,
  RootNode,
  ScalarNode,
  StringNode,
} from 'kairos-rest/config-tree'
import { SchemaError, ValidationError, validate } from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'

const rootWith = (children) =>
  Object.entries(children).reduce((root, [name, child]) => root.addChild(name, child), new RootNode())

const faults = (node, data) =>
  (validate(node.toSchema(), data).issues ?? []).map(({ path, code }) => `${path.join('/')} ${code}`)

test.each([
  ['no types', new Configuration(), ['a', 0, [], {}], []],
  ['set types', new Configuration().setAllowedTypes(['string', 'boolean']), ['a', false], [3]],
  ['ScalarNode', new ScalarNode(), ['', 1, 1.5, false], [[], {}]],
  ['IntegerNode', new IntegerNode(), [0], ['1', 1.5]],
  ['StringNode', new StringNode(), [''], [1]],
  ['ArrayNode', new ArrayNode(), [[1], { a: null }], ['a', true]],
  ['AllowedValues', new StringNode().addValidation(new AllowedValues('red', 'blue')), ['red'], ['pink']],
  ['AllowedValue', new ScalarNode().addValidation(new AllowedValue([1, true])), [1, true], ['1']],
])('%s', (_, node, taken, refused) => {
  for (const value of taken) expect(node.process(value)).toEqual(value)
  for (const value of refused) expect(() => node.process(value)).toThrow(ValidationError)
})

describe('children', () => {
  test('can be changed after they are added, and after a process', () => {
    const node = new Configuration().addAllowedType('array').addChild('stock', new Configuration())
    expect(node.process({ stock: 'x' })).toEqual({ stock: 'x' })
    node.getChild('stock').addAllowedType('int')
    expect(faults(node, { stock: 'x', stok: 1 })).toEqual(['stock invalid_type', 'stok unknown_key'])
  })

  test('are left out where missing or null, unless required or given a default', () => {
    const root = rootWith({
      a: new StringNode(),
      b: new StringNode().setRequired(true).setDefaultValue('b'),
      c: new StringNode().setDefaultValue(null),
      d: new IntegerNode().setRequired(true),
    })
    expect(root.process({ a: null, b: null, d: 0 })).toStrictEqual({ b: 'b', c: null, d: 0 })
    expect(() => root.process({})).toThrow('d: Missing')
    expect(() => root.process({ d: null })).toThrow(ValidationError)
  })

  test('of a prototype apply to each entry of a map or a list', () => {
    const node = new ArrayNode().setPrototype(true).addChild('run', new StringNode().setRequired(true))
    node.addChild('retries', new IntegerNode().setDefaultValue(3))
    expect(node.process({ lint: { run: 'a' } })).toEqual({ lint: { run: 'a', retries: 3 } })
    expect(node.process([{ run: 'a', retries: 0 }])).toEqual([{ run: 'a', retries: 0 }])
    expect(faults(node, { lint: {}, test: 5 })).toEqual(['lint/run missing', 'test invalid_type'])
  })

  test('may lead back to their parent', () => {
    const node = new ArrayNode()
    node.addChild('next', node)
    expect(faults(node, { next: { next: { x: 1 } } })).toEqual(['next/next/x unknown_key'])
  })
})

describe('validations', () => {
  const wrap = (value) => (Array.isArray(value) ? value : [value])

  test.each([wrap, { validate: wrap }])('change a value, in form %#', (validation) => {
    expect(new Configuration().addValidation(validation).process('a')).toEqual(['a'])
  })

  test('run after the types and before the keys and children, on a copy', () => {
    const node = new ArrayNode().addChild('host', new StringNode()).addValidation((value) => {
      value.host = value.server
      delete value.server
      return value
    })
    const data = { server: 'a' }
    expect(node.process(data)).toEqual({ host: 'a' })
    expect(data).toEqual({ server: 'a' })
    expect(faults(node, { server: 1 })).toEqual(['host invalid_type'])
    expect(faults(node, 'a')).toEqual([' invalid_type'])
  })

  test('drop a key with REMOVE, and then stop', () => {
    const node = new StringNode().addValidation(() => REMOVE).addValidation(new AllowedValues('b'))
    expect(rootWith({ a: node.setDefaultValue('x') }).process({ a: 'a' })).toStrictEqual({})
  })

  test('refuse by throwing, at the path of their node', () => {
    const node = new StringNode()
      .addValidation((value) => value.trim())
      .addValidation(new AllowedValues('blue'))
    expect(validate(rootWith({ a: node }).toSchema(), { a: ' bleu' }).issues).toMatchObject([
      { path: ['a'], code: 'not_allowed', hint: 'Did you mean "blue"?' },
    ])
  })

  test('IsActivable turns true into a value that the children check', () => {
    const node = new ArrayNode().addAllowedType('bool').addValidation(new IsActivable({ size: 5 }))
    node.addChild('size', new IntegerNode()).addChild('unit', new StringNode().setDefaultValue('kB'))
    expect(node.process(true)).toEqual({ size: 5, unit: 'kB' })
    expect(node.process({ size: 1, unit: 'B' })).toEqual({ size: 1, unit: 'B' })
    expect(node.process(false)).toBe(false)
    node.addValidation(new IsType(['array']))
    expect(() => node.process(false)).toThrow('found a boolean')
  })

  test('IsDisableable drops a key that is false', () => {
    const root = rootWith({
      cache: new ArrayNode().addAllowedType('bool').addValidation(new IsDisableable()),
    })
    expect(root.process({ cache: ['a'] })).toEqual({ cache: ['a'] })
    expect(root.process({ cache: false })).toStrictEqual({})
  })
})

describe('post-validations', () => {
  test('get the whole result, in the order of adding, and know their node', () => {
    const conflict = {
      setOriginalNode(node) {
        this.node = node
      },
      validate(result) {
        if (result.socket) throw new Error('Choose a port or a socket.')
        return { ...result, steps: ['child'] }
      },
    }
    const port = new IntegerNode().setDefaultValue(80).addPostValidation(conflict)
    const root = rootWith({ port, socket: new StringNode() })
    root.addPostValidation((result) => ({ ...result, steps: [...result.steps, 'root'] }))
    expect(conflict.node).toBe(port)
    expect(root.process({})).toEqual({ port: 80, steps: ['child', 'root'] })
    expect(() => root.process({ socket: 'a' })).toThrow('Choose a port or a socket.')
    expect(faults(root, { socket: 1 })).toEqual(['socket invalid_type'])
  })
})

test.each([
  [() => new Configuration().addAllowedType('strign'), 'Did you mean "string"?'],
  [() => new RootNode().addChild('a', 'string'), 'Expected a node'],
  [() => rootWith({ port: new IntegerNode() }).getChild('prot'), 'Did you mean "port"?'],
  [() => new StringNode().addValidation('trim'), 'Expected a function'],
  [() => new StringNode().addValidation(() => {}).process('a'), 'returned nothing'],
])('wrong tree %# is a SchemaError', (build, message) => {
  expect(build).toThrow(SchemaError)
  expect(build).toThrow(message)
})
