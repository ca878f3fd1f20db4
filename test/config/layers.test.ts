import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { loadConfig } from 'kairos-rest/config'
import { Loader } from 'kairos-rest/formats'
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
