import { createServer } from 'node:http'
import { join } from 'node:path'
import { fromJsonSchema } from 'kairos-rest/json-schema'
import { describe, expect, test } from 'vitest'
import { load, places, refusal } from '../config/helpers.ts'
import { folder, kairos } from '../support/command.ts'
import { commandMayGenerateCode, draft, fits } from './support.ts'

const json = JSON.stringify
const port = { type: 'integer', minimum: 1 }
const ID = 'https://example.com/schemas/'

describe('a reference to another document', () => {
  const isPort = (reference, files) => {
    const options = { file: join(folder(files), 'main.json') }
    const definition = { $id: `${ID}main.json`, properties: { port: { $ref: reference } } }
    return [1, 0].map((value) => fits(definition, { port: value }, options))
  }

  test.each([
    ['a path', 'parts/port.yaml', { 'parts/port.yaml': 'minimum: 1' }],
    ['a path with a space', 'my%20port.json#/a', { 'my port.json': json({ a: port }) }],
    [
      'a path from there',
      'parts/a.json',
      { 'parts/a.json': json({ $ref: '../b.json' }), 'b.json': json(port) },
    ],
    ['the path of its address', `${ID}parts/port.json`, { 'parts/port.json': json(port) }],
    [
      'its $id',
      'urn:example:port',
      { 'a.json': '{ port', 'b.json': json({ $id: 'urn:example:port', ...port }) },
    ],
    [
      'its $id before its name',
      'https://example.org/a.json',
      { 'a.json': json({ type: 'string' }), 'b.json': json({ $id: 'https://example.org/a.json', ...port }) },
    ],
    ['its file name', 'https://example.org/v1/port', { 'port.json': json(port) }],
    [
      'a draft of its own',
      'port.json',
      { 'port.json': json({ ...draft('04'), minimum: 0, exclusiveMinimum: true }) },
    ],
    ['a way back', 'a.json', { 'a.json': json({ ...port, items: { $ref: 'main.json' } }) }],
  ])('is found by %s', (_, reference, files) => {
    expect(isPort(reference, files)).toEqual([true, false])
  })

  test.each([
    ['https://example.org/package.json', { 'package.json': json({ name: 'app', type: 'module' }) }],
    ['https://example.org/main.json', { 'main.json': json(port) }],
  ])('%s is not taken to be another file of that name', (reference, files) => {
    expect(() => isPort(reference, files)).toThrow(`${reference}, which was not found`)
  })

  test('names the file that has a fault', () => {
    expect(() => isPort('a.json', { 'a.json': json({ not: { type: 'int' } }) })).toThrow(
      /^properties\.port\.\$ref: In .*a\.json, at not\.type: Unknown type "int"/,
    )
  })
})

describe('loadConfig', () => {
  const schema = fromJsonSchema({
    type: 'object',
    properties: {
      port: { $ref: '#/$defs/port' },
      zip: { type: 'string' },
      debug: { anyOf: [{ type: 'string', pattern: '^x' }, { type: 'boolean' }] },
      hosts: { type: 'array', items: { type: 'string' } },
      limits: { additionalProperties: { type: 'number' } },
    },
    required: ['port'],
    additionalProperties: false,
    $defs: { port },
  })
  const value = { port: 80, zip: '0089', debug: true, hosts: ['a', 'b'], limits: { cpu: 0.5 } }

  test('reads variables as the types of the schema', () => {
    const text = 'port: ${A}\nzip: ${B}\ndebug: ${C}\nhosts: ${D}\nlimits:\n  cpu: ${E}'
    const env = { A: '80', B: '0089', C: 'true', D: 'a, b', E: '0.5' }
    expect(load(schema, { 'a.yaml': text }, { env })).toEqual(value)
  })

  test('reads XML as the types of the schema', () => {
    const text =
      '<app port="80" zip="0089" debug="true"><hosts>a</hosts><hosts>b</hosts><limits cpu="0.5"/></app>'
    expect(load(schema, { 'a.xml': text })).toEqual(value)
  })

  test('checks the merged layers, and places each fault', () => {
    const error = refusal(schema, { 'a.json': '{ "$schema": "s.json",\n"port": 0 }', 'b.toml': 'zpi = "1"' })
    expect(places(error)).toEqual(['a.json:2:9 too_small', 'b.toml:1:1 unknown_key'])
  })

  test.each([
    ['a.yaml', '# nothing', 'missing'],
    ['a.json', '// null', 'missing'],
    ['a.json', 'null', 'invalid_type'],
  ])('%s with %j', (name, text, code) => {
    expect(refusal(schema, { [name]: text }).issues).toMatchObject([{ code }])
  })
})

describe.concurrent('the command', () => {
  const run = (schema, flags = [], options = {}) =>
    kairos(['validate', '-s', 's.yaml', ...flags, 'a.yaml'], {
      cwd: folder({ 's.yaml': schema, 'a.yaml': 'name: web\nport: x\n' }),
      ...options,
    })
  const properties = 'properties:\n  port: { type: integer }\n'

  test.skipIf(!commandMayGenerateCode).each([
    [`$schema: ${draft('07').$schema}\n${properties}`, []],
    [`type: object\n${properties}`, []],
    [properties, ['--notation', 'json-schema']],
  ])('reads %j as JSON Schema with %j', async (schema, flags) => {
    expect(await run(schema, flags)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^a\.yaml:2:7: port: Expected an integer, found text\.\n/),
    })
  })

  test('leaves valid shorthand as shorthand', async () => {
    const { stdout } = await run('type: string\nname: string\nport: string\nrequired: ?bool\n')
    expect(stdout).toMatch(/^a\.yaml:1:1: type: Missing: expected text\./)
  })

  test.each([
    ['{ type: object, additionalProperties: { type: string } }', [], 1],
    ['{ type: array, items: { type: string } }', ['--format', 'json'], 1],
    ['properties: { port: { type: string } }', [], 1],
    ['{ type: array, items: { type: string } }', ['--notation', 'shorthand'], 0],
    ['{ type: string, name: string }', [], 0],
    ['{ title: string, description: string }', [], 0],
    ['items: { name: string }', [], 0],
  ])(
    'where the shorthand %s fails with %j, names the other notation %i times',
    async (schema, flags, times) => {
      const { code, stdout, stderr } = await run(schema, flags)
      expect([code, (stdout + stderr).split('--notation json-schema').length - 1]).toEqual([1, times])
    },
  )

  test('says nothing where shorthand that looks like JSON Schema fits', async () => {
    const cwd = folder({
      's.yaml': '{ type: string, items: { type: string } }',
      'a.yaml': '{ type: a, items: { type: b } }',
    })
    expect(await run('', [], { cwd })).toEqual({
      code: 0,
      stdout: '',
      stderr: '1 file checked, no faults.\n',
    })
  })

  test.each([
    ['type: object\nproperties:\n  port: { type: int }', /^s\.yaml:3:17: .*Unknown type "int"/],
    ['type: object\nproperties:\n  port: int', /--notation shorthand/],
    ['anyOf: [{ type: object }]', /--notation json-schema/],
  ])('refuses the schema %j', async (schema, message) => {
    expect(await run(schema)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) })
  })

  test('does not export a JSON Schema', async () => {
    const cwd = folder({ 's.yaml': `type: object\n${properties}` })
    const { code, stderr } = await kairos(['export', 'typescript', 's.yaml'], { cwd })
    expect([code, stderr]).toEqual([2, expect.stringContaining('This is JSON Schema')])
  })

  test('fetches nothing, and says where to put a missing document', async () => {
    let requests = 0
    const server = createServer((_, response) => response.end(json(++requests && port)))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    const address = `http://127.0.0.1:${server.address().port}/v1/port.json`
    const { code, stderr } = await run(`type: object\nproperties:\n  port:\n    $ref: ${address}`)
    server.close()
    expect([code, requests]).toEqual([2, 0])
    expect(stderr).toMatch(new RegExp(`^s\\.yaml:4:11: .*${address}.*Save it as port\\.json\\.`, 's'))
  })

  test('says so where Node generates no code from strings', async () => {
    const env = { NODE_OPTIONS: '--disallow-code-generation-from-strings' }
    expect(await run(`type: object\n${properties}`, [], { env })).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Run without --disallow-code-generation-from-strings'),
    })
  })
})
