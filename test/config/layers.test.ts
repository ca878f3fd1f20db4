import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { loadConfig } from 'kairos-rest/config'
import { IntegerNode, RootNode } from 'kairos-rest/config-tree'
import { Loader } from 'kairos-rest/formats'
import { MetaYaml } from 'kairos-rest/metayaml'
import {
  bool,
  dict,
  int,
  listOf,
  oneOf,
  optional,
  string,
  struct,
  union,
  withDefault,
} from 'kairos-rest/schema'
import { Config } from 'kairos-rest/shorthand'
import { expect, test } from 'vitest'
import { folder } from '../support/command.ts'
import { load, places, refusal } from './helpers.ts'

const schema = struct({
  db: struct({ host: string(), port: int(), tls: withDefault(bool(), true) }),
  tags: optional(listOf(string())),
})
const base = 'db:\n  host: pg\n  port: 1\ntags: [a, b]\n'

test('maps merge deeply, lists are replaced whole, and the result is frozen', () => {
  const files = {
    'a.yaml': base,
    'empty.yaml': '# nothing yet',
    'b.toml': 'tags = ["c"]',
    'c.xml': '<db port="2"/>',
  }
  const config = load(schema, files)
  expect(config).toEqual({ db: { host: 'pg', port: 2, tls: true }, tags: ['c'] })
  expect([config, config.db, config.tags].map(Object.isFrozen)).toEqual([true, true, true])
})

test('each issue names the file that its value came from', () => {
  const files = {
    'a.yaml': 'db:\n  host: 1\n  port: x\ntags: [1]',
    'b.json': '{"db": {"port": 2, "tsl": 1},\n"tags": ["a", 2]}',
  }
  const error = refusal(schema, files)
  expect(places(error)).toEqual([
    'a.yaml:2:9 invalid_type',
    'b.json:1:20 unknown_key',
    'b.json:2:15 invalid_type',
  ])
  expect(error.message).toMatch(
    /b\.json:1:20: db\.tsl: Unknown key "tsl"\.\n {2}1 \| .*\n {4}\| {20}\^\n {2}Hint: Did you mean "tls"\?/,
  )
})

test('a map that a scalar replaced does not come back', () => {
  const error = refusal(schema, { 'a.yaml': base, 'b.yaml': 'db: off', 'c.yaml': '\ndb: { port: 2 }' })
  expect(places(error)).toEqual(['c.yaml:2:1 missing'])
})

test('an empty file lacks every required key', () => {
  expect(refusal(schema, { 'a.yaml': '' }).issues).toMatchObject([{ path: ['db'], code: 'missing', line: 1 }])
})

test('the syntax errors of all files are reported together', () => {
  const error = refusal(schema, { 'a.yaml': 'a: 1\n b: 2', 'b.toml': '\n\na = b' })
  expect(places(error)).toEqual([expect.stringMatching(/^a.yaml:2:\d+ syntax/), 'b.toml:3:5 syntax'])
})

test('a missing file is a fault unless it is optional', () => {
  const path = folder({ 'a.yaml': base })
  const [present, absent] = [pathToFileURL(join(path, 'a.yaml')), join(path, 'b.yaml')]
  expect(() => loadConfig(schema, { files: [present, absent] })).toThrow(`${absent}: There is no such file.`)
  expect(loadConfig(schema, { files: [present, { path: absent, optional: true }] }).db.port).toBe(1)
})

test('__proto__ merges as an ordinary key', () => {
  const config = load(dict(dict(int())), {
    'a.json': '{"__proto__": {"a": 1}}',
    'b.yaml': '__proto__: {b: 2}',
  })
  expect(JSON.stringify(config)).toBe('{"__proto__":{"a":1,"b":2}}')
  expect({}.b).toBeUndefined()
})

test('a value that fits only the second option of a union keeps its keys', () => {
  const first = struct({ kind: oneOf(['a']) }, { unknownKeys: 'strip' })
  const either = union([first, struct({ kind: oneOf(['b']), size: int() })])
  expect(load(either, { 'a.yaml': 'kind: b\nsize: 1' })).toEqual({ kind: 'b', size: 1 })
})

test("a user's loader adds a format", () => {
  class PairsLoader extends Loader {
    load = (text) => Object.fromEntries(text.split('\n').map((line) => line.split('=')))
  }
  const options = { loaders: { '.pairs': new PairsLoader() } }
  expect(load(dict(string()), { 'a.pairs': 'a=1\nb=2' }, options)).toEqual({ a: '1', b: '2' })
  expect(refusal(dict(int()), { 'a.pairs': 'a=x' }, options).message).toMatch(
    /a\.pairs: a: Expected an integer/,
  )
})

test.each([
  ['a built Config', new Config().build({ port: 'int' })],
  ['a configuration tree', new RootNode().addChild('port', new IntegerNode())],
  ['a MetaYaml', new MetaYaml({ root: { _type: 'array', _children: { port: { _type: 'number' } } } })],
])('%s serves as the schema', (_, built) => {
  expect(load(built, { 'a.yaml': 'port: 1' })).toEqual({ port: 1 })
  expect(places(refusal(built, { 'a.yaml': 'port: x' }))).toEqual(['a.yaml:1:7 invalid_type'])
})

test('a scalar cuts off the maps below it, and those above it merge again', () => {
  const documents = ['a: {x: 1}', 'a: 0', 'a: {y: 2}', 'a: {__proto__: 3}'].join('\n---\n')
  expect(JSON.stringify(load(dict(dict(int())), { 'a.yaml': documents }))).toBe('{"a":{"y":2,"__proto__":3}}')
})
