import { int, listOf, parse, SchemaError, union, ValidationError } from 'kairos-rest/schema'
import { Config, Properties, Structures, shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'

describe('Config', () => {
  const config = new Config().build({
    'prototype<string>': {
      image: 'string',
      user: '?string',
      networks: 'set<string>',
      command: 'sequence',
      mounts: { 'prototype<string>': { source: 'string', 'prototype<scalar>': 'mixed' } },
    },
  })
  const mounts = { data: { source: '/srv', flags: { sync: [1] } } }
  const web = config
    .process({ web: { image: 'a', networks: ['x', 'x'], command: ['run'], mounts, z: 1 } })
    .get('web')

  test('gives maps, sets and lists', () => {
    expect(Object.fromEntries(web)).toEqual({
      image: 'a',
      user: null,
      networks: new Set(['x']),
      command: ['run'],
      mounts: new Map([['data', new Map(Object.entries(mounts.data))]]),
    })
  })

  test('which nobody can change, while the input stays unfrozen', () => {
    const changes = [
      () => web.set('image', 'b'),
      () => web.delete('image'),
      () => web.get('networks').add('y'),
      () => web.get('networks').clear(),
      () => web.get('command').push('x'),
      () => web.get('mounts').get('data').get('flags').sync.push(2),
    ]
    for (const change of changes) expect(change).toThrow(TypeError)
    expect(Object.isFrozen(mounts.data.flags)).toBe(false)
  })

  test('finds a key of an int prototype by number or by text', () => {
    const map = new Config().build({ 'prototype<int>': 'bool' }).process([true])
    expect([map.get(0), map.get('0'), map.has(1)]).toEqual([true, true, false])
  })

  test('follows the option of a union that fits', () => {
    const either = new Config().build({ a: 'set<int>|stream<string>' })
    expect(either.process({ a: [1] }).get('a')).toEqual(new Set([1]))
    expect(either.process({ a: ['x', 'x'] }).get('a')).toEqual(['x', 'x'])
  })

  test('throws for wrong data, and for unknown keys on request', () => {
    expect(() => config.process({ web: {} })).toThrow(ValidationError)
    const strict = new Config().build({ a: '?int' }, { unknownKeys: 'reject' })
    expect(() => strict.process({ b: 1 })).toThrow('Unknown key "b"')
    expect(() => new Config().build('int')).toThrow(SchemaError)
  })
})

describe('a Property', () => {
  const port = (text) => (text === 'port' ? int({ min: 1, max: 65535 }) : undefined)
  class Ports {
    build(text) {
      return port(text)
    }
  }

  test.each([port, { build: port }, Ports])('composes with all of the notation, in form %#', (property) => {
    const properties = Properties.defaults().add(property)
    const schema = shorthand(
      { a: '?port', b: 'port = 80 -- Web', c: 'set<port>', d: 'port|bool' },
      { properties },
    )
    expect(parse(schema, { c: [1], d: true })).toEqual({ a: null, b: 80, c: [1], d: true })
    expect(schema.fields.b.description).toBe('Web')
    expect(() => shorthand('port = 0', { properties })).toThrow('The default does not fit')
  })

  test('is told its path, and refuses by throwing', () => {
    const properties = Properties.defaults().add((text, { path }) => {
      if (text.startsWith('ref(')) throw new Error(`No ${text} at ${path.join('/')}.`)
    })
    expect(() => shorthand({ a: { 'b[]': '?ref(x) -- y' } }, { properties })).toThrow('No ref(x) at a/b[].')
  })

  test('can replace a default, and leaves other lists alone', () => {
    const defaults = Properties.defaults()
    const properties = new Properties(
      ...defaults.add((text) => (text === 'int' ? int({ max: 1 }) : undefined)),
    )
    expect(shorthand('int', { properties }).max).toBe(1)
    expect(shorthand('int', { properties: defaults }).max).toBeUndefined()
  })
})

test('a Structure reads the maps that it knows', () => {
  const oneOrMany = (map, { build }) => {
    if (!('$many' in map)) return undefined
    const item = build(map.$many, '$many')
    return union([item, listOf(item)])
  }
  const config = new Config(Structures.defaults().add(oneOrMany), Properties.defaults())
  const built = config.build({ hosts: { $many: { name: 'string' } } })
  expect(built.process({ hosts: [{ name: 'a' }] }).get('hosts')).toEqual([new Map([['name', 'a']])])
  expect(() => config.build({ hosts: { $many: 'nope' } })).toThrow('hosts.$many: Unknown type')
})

test('Config takes its options alone, and null for a default list', () => {
  const strict = new Config({ unknownKeys: 'reject' }).build({ a: 'int' })
  expect(() => strict.process({ a: 1, b: 2 })).toThrow(ValidationError)
  expect(new Config(null, null).build({ a: 'int' }).process({ a: 1, b: 2 })).toEqual(new Map([['a', 1]]))
})

test('a Property may be a class whose build is static, as in PHP', () => {
  class Port {
    static build = (text) => (text === 'port' ? int({ min: 1 }) : undefined)
    name = 'port'
  }
  const config = new Config(null, Properties.defaults().add(Port)).build({ a: 'port' })
  expect(config.process({ a: 1 }).get('a')).toBe(1)
  expect(() => config.process({ a: 0 })).toThrow(ValidationError)
})
