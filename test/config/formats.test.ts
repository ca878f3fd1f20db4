import { MetaYaml } from 'kairos-rest/metayaml'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { load, places, refusal } from './helpers.ts'

const strict = (definition) => shorthand(definition, { unknownKeys: 'reject' })
const schema = strict({
  name: 'string',
  db: { host: 'string', port: 'int(1..65535)', tls: 'bool' },
  'queues[]': { id: 'bigint', share: 'decimal' },
})

const SHARE = '0.123456789012345678901234567890'
const WRITERS = {
  yaml: (host, port, id) =>
    `name: café\ndb:\n  ${host}: pg\n  port: ${port}\n  tls: false\nqueues:\n  - id: ${id}\n    share: ${SHARE}\n`,
  json: (host, port, id) =>
    `{ "name": "café",\n"db": {\n  "${host}": "pg",\n  "port": ${port},\n  "tls": false },\n"queues": [\n  { "id": ${id},\n"share": ${SHARE} }] }\n`,
  toml: (host, port, id) =>
    `name = "café"\n[db]\n  ${host} = "pg"\n  port = ${port}\n  tls = false\n[[queues]]\n  id = ${id}\nshare = ${SHARE}\n`,
  xml: (host, port, id) =>
    `<app name="café">\n<db>\n  <${host}>pg</${host}>\n  <port>${port}</port>\n  <tls>false</tls></db>\n<queues>\n  <id>${id}</id>\n<share>${SHARE}</share></queues></app>\n`,
}
const utf16 = (text) => Buffer.from(text, 'utf16le')
const SAVED = {
  plainly: (text) => text,
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'as UTF-16': (text) => utf16(`\ufeff${text}`),
  'as UTF-16 without a mark': utf16,
  'as big-endian UTF-16 with CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`).swap16(),
}

describe.each(Object.entries(WRITERS))('%s', (format, write) => {
  const valid = write('host', 5432, '1234567890123456789')
  const value = {
    name: 'café',
    db: { host: 'pg', port: 5432, tls: false },
    queues: [{ id: '1234567890123456789', share: SHARE.slice(0, -1) }],
  }

  test.each(Object.entries(SAVED))('saved %s gives the same value and the same faults', (_, save) => {
    expect(load(schema, { [`app.${format}`]: save(valid) })).toEqual(value)

    const text = write('hots', 70000, 1.5)
    const { issues } = refusal(schema, { [`app.${format}`]: save(text) })
    const found = issues.map(({ line, column, path }) => [
      line,
      path.join('.'),
      text.split('\n')[line - 1].slice(column - 1),
    ])
    expect(found).toEqual([
      [2, 'db.host', expect.stringMatching(/^["<]?db/)],
      [3, 'db.hots', expect.stringMatching(/^["<]?hots/)],
      [4, 'db.port', expect.stringMatching(/^70000/)],
      [7, 'queues.0.id', expect.stringMatching(/^1\.5/)],
    ])
  })

  test('in a Markdown fence is refused with a hint', () => {
    const { issues } = refusal(schema, { [`app.${format}`]: `\`\`\`${format}\n${valid}\`\`\`\n` })
    expect(issues).toMatchObject([{ line: 1, hint: expect.stringContaining('Markdown') }])
  })

  test('is recognised without an extension', () => {
    expect(load(schema, { '.apprc': valid })).toEqual(value)
  })
})

test('what an alias or a merge key brings in is located at its anchor', () => {
  const ports = strict({ base: 'json', web: { port: 'int' } })
  const error = refusal(ports, { 'a.yaml': 'base: &base\n  port: x\nweb:\n  <<: *base\n' })
  expect(places(error)).toEqual(['a.yaml:2:9 invalid_type'])
})

test.each([
  ['.env', 'NAME=web', /\.env format is not supported\. TOML was guessed/],
  ['.env.local', 'export NAME="web"', /\.env format is not supported/],
  ['app.INI', '; note\n[app]\nname = web', /\.ini format is not supported/],
  ['app.properties', 'name web', /\.properties format is not supported/],
  ['app.conf', 'name = web', /\(TOML was guessed from the text\)/],
])('%s with %j says that its format was guessed', (name, text, message) => {
  const { issues } = refusal(strict({ name: 'string' }), { [name]: text })
  expect(issues).toMatchObject([{ message: expect.stringMatching(message) }])
})

test('an .ini file that is valid TOML is read as that', () => {
  expect(load(strict({ port: 'int' }), { 'a.ini': 'port = 1' })).toEqual({ port: 1 })
})

test('$schema is left to editors', () => {
  expect(load(strict({ a: 'int' }), { 'a.json': '{ "$schema": "./s.json", "a": 1 }' })).toEqual({ a: 1 })
})

describe('XML against a schema', () => {
  const xml = (definition, text, options) => load(strict(definition), { 'a.xml': text }, options)

  test.each([
    ['<c><ports>1</ports><ports>2</ports></c>', [1, 2]],
    ['<c><ports>1</ports></c>', [1]],
    ['<c><ports><port>1</port><port> 2 </port></ports></c>', [1, 2]],
    ['<ports>1</ports><ports>2</ports>', [1, 2]],
    ['<c><ports/></c>', []],
    ['<c/>', []],
  ])('%s is a list', (text, ports) => {
    expect(xml({ ports: 'stream<int>' }, text)).toEqual({ ports })
  })

  test('text stays text where text is wanted, and zero, false and empty are values', () => {
    const text = '<c><zip>0089</zip><stock>0</stock><active>false</active><note/><born/></c>'
    const definition = { zip: 'string', stock: 'int', active: 'bool', note: 'string', born: '?date' }
    expect(xml(definition, text)).toEqual({ zip: '0089', stock: 0, active: false, note: '', born: null })
  })

  test('a pointer to an XSD is no key, and xsi:nil is null', () => {
    const text = `<c xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="c.xsd">
      <note xsi:nil="true"/></c>`
    expect(xml({ note: '?string' }, text)).toEqual({ note: null })
  })

  test('an element that the schema names is no wrapper', () => {
    expect(xml({ db: { port: 'int' } }, '<db port="1"/>')).toEqual({ db: { port: 1 } })
  })

  test('an overwritten element gets a warning', () => {
    const warnings = []
    const value = xml({ port: 'int' }, '<c>\n<port>1</port>\n<port>2</port></c>', {
      onWarning: (one) => warnings.push(one),
    })
    expect(value).toEqual({ port: 2 })
    expect(warnings).toMatchObject([
      { line: 2, code: 'overwritten', message: expect.stringContaining('line 3') },
    ])
  })

  test('loadConfig also warns where no type is given, since the value loses an element', () => {
    const warnings = []
    xml({ a: 'mixed' }, '<a><b>1</b><b>2</b></a>', { onWarning: (one) => warnings.push(one) })
    expect(warnings).toMatchObject([{ code: 'overwritten' }])
  })

  test('every repeated item of a MetaYaml prototype is checked', () => {
    const ports = { _type: 'prototype', _prototype: { _type: 'number', _strict: true } }
    const tree = new MetaYaml({ root: { _type: 'array', _children: { ports } } }).toSchema()
    const error = refusal(tree, { 'a.xml': '<ports>\n<port>x</port>\n<port>2</port></ports>' })
    expect(places(error)).toEqual(['a.xml:2:7 invalid_type'])
  })
})
