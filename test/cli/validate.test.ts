import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { builtCommand, folder, kairos, start } from '../support/command.ts'
import { program } from '../support/needs.ts'

const cwd = folder({
  'schema.yaml': 'port: int(1..65535)\nname: ?string\n',
  'good.json': '{ "port": 80 }',
  'bad.yaml': 'port: 0\nnmae: web\n',
  'empty.yaml': '',
  'two.yaml': 'port: 1\n---\nport: x\n',
  'env.yaml': 'port: ${THE_PORT}',
  'twice.xml': '<c><port>1</port>\n<port>2</port></c>',
  'a, 100%.yaml': 'port: 1\n"x\\n::error::y": 1',
  'conf/[id].toml': 'port = 1',
  'conf/broken.json': '{ "port": }',
  'conf/deep/c.xml': '<c port="x"/>',
  'conf/notes.txt': 'not a configuration',
  'conf/node_modules/d.json': '{}',
  'conf/.git/deep/e.json': '{}',
  'nothing/notes.txt': '',
})
const validate = (args, options) =>
  kairos(['validate', '--schema', 'schema.yaml', ...args], { cwd, ...options })
const headings = (stdout) => stdout.match(/^\S+:\d+:\d+/gm)?.map((place) => place.replaceAll('\\', '/'))

describe.concurrent('kairos validate', () => {
  test('prints each fault with its line and a hint', async () => {
    expect(await validate(['good.json', 'bad.yaml'])).toEqual({
      code: 1,
      stdout: `bad.yaml:1:7: port: Expected at least 1.
  1 | port: 0
    |       ^

bad.yaml:2:1: nmae: Unknown key "nmae".
  2 | nmae: web
    | ^
  Hint: Did you mean "name"?

`,
      stderr: '2 faults in 1 of 2 files.\n',
    })
  })

  test.each([
    [['good.json', 'conf/[id].toml'], 0, undefined],
    [['empty.yaml'], 1, ['empty.yaml:1:1']],
    [['two.yaml'], 1, ['two.yaml:3:7']],
    [['conf', 'conf/broken.json'], 1, ['conf/broken.json:1:11', 'conf/deep/c.xml:1:9']],
    [['**/c.{xml,toml}'], 1, ['conf/deep/c.xml:1:9']],
    [['conf\\deep\\*.xml'], 1, ['conf/deep/c.xml:1:9']],
    [['--merge', 'empty.yaml', 'good.json'], 0, undefined],
    [['env.yaml'], 1, ['env.yaml:1:7']],
    [['--env', 'env.yaml'], 0, undefined],
  ])('%j exits with %i', async (args, code, places) => {
    const result = await validate(args, { env: { THE_PORT: '1' } })
    expect([result.code, headings(result.stdout)]).toEqual([code, places])
  })

  test.each([
    [['good.json', 'godo.json'], /no file or folder godo\.json/],
    [['*.ini'], /No file matches \*\.ini/],
    [['nothing'], /no YAML, JSON, TOML or XML file/],
    [[], /nothing to check/],
    [['--max-depth', 'x', 'good.json'], /whole number/],
  ])('%j is a wrong call', async (args, message) => {
    expect(await validate(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) })
  })

  test('reads standard input', async () => {
    expect(headings((await validate(['-'], { input: '\nport = 0' })).stdout)).toEqual(['<stdin>:2:8'])
  })

  test('a warning does not fail the check', async () => {
    const warned = expect.stringContaining('twice.xml:1:4: Warning:')
    expect(await validate(['twice.xml'])).toEqual({ code: 0, stdout: '', stderr: warned })
  })

  test('a limit names its flag', async () => {
    const { code, stdout } = await validate(['--max-bytes', '5', 'good.json'])
    expect([code, stdout]).toEqual([1, expect.stringMatching(/limit of 5 bytes.*--max-bytes/s)])
  })

  test('prints JSON', async () => {
    const { stdout } = await validate(['--format', 'json', 'bad.yaml'])
    expect(JSON.parse(stdout)[1]).toEqual({
      file: 'bad.yaml',
      line: 2,
      column: 1,
      path: ['nmae'],
      code: 'unknown_key',
      message: 'Unknown key "nmae".',
      hint: 'Did you mean "name"?',
      severity: 'error',
    })
  })

  test('prints one GitHub annotation a fault, whatever the names hold', async () => {
    const { stdout } = await validate(['--format', 'github', join(cwd, 'a, 100%.yaml')])
    expect(stdout).toMatch(/^::error file=.*a%2C 100%25\.yaml,line=2,col=1::.*Unknown key.*\n$/)
  })

  test('prints SARIF', async () => {
    const { version, runs } = JSON.parse((await validate(['--format', 'sarif', 'a, 100%.yaml'])).stdout)
    const physicalLocation = {
      artifactLocation: { uri: 'a%2C%20100%25.yaml' },
      region: { startLine: 2, startColumn: 1 },
    }
    expect(version).toBe('2.1.0')
    expect(runs[0].results).toMatchObject([
      { ruleId: 'unknown_key', level: 'error', locations: [{ physicalLocation }] },
    ])
  })

  test('doubles the braces of a SARIF message, which would mark a placeholder', async () => {
    const { stdout } = await validate(['--format', 'sarif', '-'], { input: 'port: 1\n"{1}": 1' })
    expect(JSON.parse(stdout).runs[0].results[0].message.text).toBe('["{{1}}"]: Unknown key "{{1}}".')
  })

  test.each([
    ['mixed', 0],
    ['object', 0],
    ['{ plugin: { id: int } }', 1],
  ])('repeated XML elements below %s get %i warnings', async (type, warnings) => {
    const plugin = '<plugin><id>1</id></plugin>'
    const files = {
      'schema.yaml': `plugins: ${type}`,
      'pom.xml': `<!DOCTYPE pom><pom><plugins>${plugin}${plugin}</plugins></pom>`,
    }
    const { code, stdout } = await validate(['--format', 'json', 'pom.xml'], { cwd: folder(files) })
    expect([code, JSON.parse(stdout).length]).toEqual([0, warnings])
  })

  const withSchema = (name, text, ...flags) =>
    kairos(['validate', '-s', name, ...flags, 'a.toml'], {
      cwd: folder({ [name]: text, 'a.toml': 'port = "x"' }),
    })

  test.each([
    ['s.toml', 'port = "int"'],
    ['s.xml', '<port>int</port>'],
    ['s.json', '{ "root": { "_type": "array", "_children": { "port": { "_type": "number" } } } }'],
    ['s.xml', '<root _type="array"><_children><port _type="number" _required="true"/></_children></root>'],
    [
      's.ts',
      "import { int, type Schema, struct } from 'kairos-rest/schema'\nconst s: Schema = struct({ port: int() })\nexport default s",
    ],
    ['s.mjs', "import { int, struct } from 'kairos-rest/schema'\nexport const app = struct({ port: int() })"],
    ['s.cjs', "module.exports = { port: 'int' }"],
  ])('takes the schema %s %#', async (name, text) => {
    expect(await withSchema(name, text)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^a\.toml:1:8: port: /),
    })
  })

  test.each([
    ['s.yaml', 'a: int\npassword: strnig', [], /^s\.yaml:2:11: .*password: strnig.*Did you mean "string"/s],
    ['s.yaml', 'root:\n  _type: aray', [], /^s\.yaml:2:10: /],
    ['s.yaml', 'root:\n  _type: array', ['--notation', 'shorthand'], undefined],
    ['s.yaml', 'a: [', [], /^s\.yaml:1:\d+: /],
    ['s.yaml', '', [], /empty/],
    ['s.yaml', 'database: memory\nresources: {}', [], /looks like an API file/],
    ['s.json', '{ "type": "object", "properties": { "a": 1 } }', [], /^s\.json:1:42: .*Expected a schema/],
    ['s.mjs', 'throw new Error("Oops")', [], /^s\.mjs:1: .*Oops\n$/],
    ['s.mjs', 'export const a = 1', [], /exports no schema/],
  ])('tells a wrong schema from wrong data: %s %j %j', async (name, text, flags, message) => {
    const result = await withSchema(name, text, ...flags)
    expect(result).toMatchObject(
      message ? { code: 2, stdout: '', stderr: expect.stringMatching(message) } : { code: 1 },
    )
  })

  test('checks an API file, whose variables need not be set', async () => {
    const api = (type) =>
      `database: \${NO_URL}\nauth:\n  jwt:\n    secret: \${NO_SECRET}\nresources:\n  a:\n    fields:\n      b: ${type}\n`
    const files = folder({ 'kairos.yaml': api('int'), 'other.yaml': api('ref(c)') })
    expect(await kairos(['validate'], { cwd: files })).toMatchObject({ code: 0, stdout: '' })
    const { code, stdout } = await kairos(['validate', 'other.yaml'], { cwd: files })
    expect([code, headings(stdout)]).toEqual([1, ['other.yaml:8:10']])
  })

  test.skipIf(!program('sh')).each(['validate', 'export'])(
    'the examples of %s --help run',
    async (command) => {
      const lines = (await kairos([command, '--help'])).stdout.match(/(?<=^ {2}\$ ).*/gm)
      const script = ['set -e', `kairos() { "${process.execPath}" "${builtCommand}" "$@"; }`, ...lines].join(
        '\n',
      )
      expect(await start('sh', ['-c', script], { cwd: folder() }).ended).toMatchObject({ code: 0 })
    },
  )
})

describe.concurrent('the schema of kairos validate', () => {
  const node = (type) => `<root _type="array"><_children><port _type="${type}"/></_children></root>`
  const cwd = folder({
    'app.yaml': 'port: x',
    'wrapped.xml': `<schema>${node('number')}</schema>`,
    'wrong.xml': `<schema>\n${node('nmber')}</schema>`,
    'twice.xml': '<port>int</port>\n<port>string</port>',
    'built.mjs':
      "import { Config } from 'kairos-rest/shorthand'\nexport default new Config().build({ port: 'int' })",
  })
  const against = (schema) => kairos(['validate', '--schema', schema, 'app.yaml'], { cwd })

  test.each(['wrapped.xml', 'built.mjs'])('may be %s', async (schema) => {
    expect(await against(schema)).toMatchObject({ code: 1, stdout: expect.stringContaining('app.yaml:1:7') })
  })

  test('has its faults located inside a wrapper', async () => {
    expect(await against('wrong.xml')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('wrong.xml:2:'),
    })
  })

  test('gets a warning where one of its elements overwrites another', async () => {
    expect(await against('twice.xml')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('overwritten'),
    })
  })
})
