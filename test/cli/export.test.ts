import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import Ajv from 'ajv/dist/2020.js'
import { describe, expect, test } from 'vitest'
import { folder, kairos, start } from '../support/command.ts'
import { program } from '../support/needs.ts'

const cwd = folder({
  'schema.yaml': 'port: int(1..65535) -- Where it listens\nname: ?string\n',
  'meta.json':
    '{ "root": { "_type": "array", "_children": { "port": { "_type": "number", "_required": true } } } }',
  'even.mjs': `import { int, refine, struct } from 'kairos-rest/schema'
    export default struct({ size: refine(int(), (size) => size % 2 === 0) })`,
  'api.yaml':
    'database: ${NO_URL}\nresources:\n  books:\n    hidden: cost\n    fields: { title: string, cost: "?int" }\n',
  'wrong.yaml': 'resources:\n  books:\n    fields: { title: strnig }\n',
  'good.xml': '<app><name>a</name><port>80</port></app>',
  'bad.xml': '<app><port>0</port></app>',
})
const run = (...args) => kairos(['export', ...args], { cwd })
const judge = (text) => new Ajv({ strict: false, validateFormats: false }).compile(JSON.parse(text))

describe.concurrent('kairos export', () => {
  test.each(['schema.yaml', 'meta.json'])('json-schema from %s', async (file) => {
    const accepts = judge((await run('json-schema', file)).stdout)
    expect([{ port: 80 }, { port: 'x' }, { port: 80, other: 1 }].map((data) => accepts(data))).toEqual([
      true,
      false,
      false,
    ])
  })

  test('json-schema from an API file describes its visible rows', async () => {
    const { stdout } = await run('json-schema', 'api.yaml')
    expect(Object.keys(JSON.parse(stdout).$defs.books.properties)).toEqual(['id', 'title'])
  })

  test.skipIf(!program('xmllint'))('xsd', async () => {
    const { stdout: input } = await run('xsd', 'schema.yaml', '--name', 'app')
    const lint = (file) => start('xmllint', ['--noout', '--schema', '-', file], { cwd, input }).ended
    expect([(await lint('good.xml')).code, (await lint('bad.xml')).code]).toEqual([0, 3])
  })

  test.each([
    [['typescript', 'schema.yaml', '--name', 'Settings'], /export \w+ Settings\b.*port: number/s],
    [['typescript', 'api.yaml'], /export \w+ Books?\b.*title: string/s],
    [['markdown', 'schema.yaml'], /port.*Where it listens/],
    [['markdown', 'api.yaml'], /books.*title/s],
    [['xsd', 'api.yaml'], /name="title"/],
  ])('%j', async (args, expected) => {
    expect(await run(...args)).toMatchObject({ code: 0, stdout: expect.stringMatching(expected) })
  })

  test('typescript from an API file has the types of answers, with the bounds in a comment', async () => {
    const fields = '{ price: "decimal(6,2)", tags: set<string> }'
    const shop = folder({ 'kairos.yaml': `resources: { books: { fields: ${fields} } }` })
    expect(await kairos(['export', 'typescript'], { cwd: shop })).toEqual({
      code: 0,
      stdout: expect.stringMatching(/price: string;\n {2}tags: string\[\];.*books\.price: .*6 digits/s),
      stderr: '',
    })
  })

  test('a loss goes to standard error, with its path', async () => {
    const { code, stdout, stderr } = await run('json-schema', 'even.mjs')
    expect([code, judge(stdout)({ size: 1 }), stderr]).toEqual([
      0,
      true,
      expect.stringMatching(/^Warning: size: /),
    ])
  })

  test.each([
    [['pdf', 'schema.yaml'], /json-schema, xsd/],
    [['xsd', 'absent.yaml'], /^absent\.yaml: There is no such file/],
    [['xsd', 'wrong.yaml'], /^wrong\.yaml:3:22: /],
  ])('%j is a wrong call', async (args, message) => {
    expect(await run(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) })
  })
})

test('the package ships a JSON Schema of the API file', () => {
  const accepts = judge(
    readFileSync(createRequire(import.meta.url).resolve('kairos-rest/kairos.schema.json'), 'utf8'),
  )
  const books = { fields: { title: 'string' } }
  expect(accepts({ resources: { books } })).toBe(true)
  expect(accepts({ migrate: '${MIGRATE:-true}', resources: { books } })).toBe(true)
  expect(accepts({ migrate: 'maybe', resources: { books } })).toBe(false)
  expect(accepts({ resources: { books: { ...books, timestamp: true } } })).toBe(false)
})
