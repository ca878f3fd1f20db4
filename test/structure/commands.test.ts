import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readableYaml } from '../../src/cli/init/readable-yaml.ts'
import { readYaml } from '../../src/formats/yaml/read.ts'
import { loadModel } from '../../src/rest/model.ts'
import { folder, kairos } from '../support/command.ts'
import { freshDatabase, runSql, servers } from '../support/databases.ts'

const env = { DATABASE_URL: '' }

test('init writes a starter that its schema accepts, and never overwrites', async () => {
  const cwd = folder()
  expect(await kairos(['init'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Next: kairos serve'),
  })
  const text = readFileSync(join(cwd, 'kairos.yaml'), 'utf8')
  const schema = JSON.parse(readFileSync(fileURLToPath(/\$schema=(.*)/.exec(text)[1]), 'utf8'))
  const fits = new Ajv2020({ strict: false, logger: false }).compile(schema)
  expect([fits(readYaml(text)), fits({ resources: { books: { feilds: {} } } })]).toEqual([true, false])

  writeFileSync(join(cwd, 'kairos.yaml'), 'mine')
  expect(await kairos(['init'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('never overwrites'),
  })
  expect(readFileSync(join(cwd, 'kairos.yaml'), 'utf8')).toBe('mine')
  await kairos(['init', '-o', 'api/library.json'], { cwd })
  expect([...loadModel(join(cwd, 'api/library.json')).resources.keys()]).toEqual(['authors', 'books'])
})

test('init --from takes an SQLite file of any name, and writes its path relative to the API file', async () => {
  const cwd = folder()
  await runSql(
    `sqlite:${join(cwd, 'my shop.dat')}`,
    'CREATE TABLE "no" ("why?" TEXT PRIMARY KEY, "a: #b" POINT)',
  )
  const { code, stderr } = await kairos(['init', '--from', 'my shop.dat', '-o', 'api/shop.yaml'], { cwd })
  expect([code, stderr]).toEqual([0, expect.stringContaining('has the type POINT')])
  expect(readFileSync(join(cwd, 'api/shop.yaml'), 'utf8')).toContain(
    'database: sqlite:../my shop.dat\nmigrate: false',
  )
  expect(await kairos(['migrate', 'api/shop.yaml'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('fits'),
  })
})

test.runIf(servers.includes('postgres'))(
  'init --from keeps the password out of the file and the output',
  async () => {
    const url = new URL(await freshDatabase('postgres'))
    await runSql(url.href, 'CREATE TABLE t (id int PRIMARY KEY)')
    url.password ||= 'hunter2'
    const cwd = folder()
    const { code, stdout, stderr } = await kairos(['init', '--from', url.href], { cwd })
    const text = readFileSync(join(cwd, 'kairos.yaml'), 'utf8')
    expect([code, stdout]).toEqual([0, expect.stringContaining('DATABASE_URL')])
    expect(text + stdout + stderr).not.toContain(`:${url.password}@`)
    url.password = ''
    expect(loadModel(join(cwd, 'kairos.yaml'), { env }).database).toBe(url.href)
  },
)

test.each([
  [['init', '--from', 'missing.sqlite'], 'There is no SQLite database'],
  [['init', '--from', 'text.db'], 'not a database'],
  [['migrate'], 'kairos init'],
  [['migrate', 'wrong.yaml'], 'wrong.yaml:1:'],
])('%j fails in one message, and writes nothing', async (args, message) => {
  const cwd = folder({
    'text.db': 'Not a database, and long enough to tell.',
    'wrong.yaml': 'resources: { a: { fields: { b: strng } } }',
  })
  const { code, stderr } = await kairos(args, { cwd })
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)])
  expect(stderr).not.toContain('    at ')
  expect(readdirSync(cwd)).toEqual(['text.db', 'wrong.yaml'])
})

test('migrate shows its steps, reads .env, and drops only when told to', async () => {
  const file = (fields) => `database: \${SHOP_URL}\nresources: { books: { fields: { ${fields} } } }`
  const cwd = folder({
    'kairos.yaml': file('a: int, b: int'),
    'next.yaml': file('a: int'),
    '.env': '\ufeffSHOP_URL=sqlite:shop.db\r\n',
  })
  const run = (...args) => kairos(['migrate', ...args], { cwd })
  expect((await run('--dry-run')).stdout).toContain('create table books')
  expect(readdirSync(cwd)).not.toContain('shop.db')

  const together = await Promise.all([run(), run()])
  expect(together.map(({ stdout }) => /Applied|up to date/.exec(stdout)?.[0]).sort()).toEqual([
    'Applied',
    'up to date',
  ])
  await runSql(`sqlite:${join(cwd, 'shop.db')}`, 'INSERT INTO books (a, b) VALUES (1, 2)')
  expect(await run('next.yaml')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('1 row would be lost'),
  })
  expect(await run('next.yaml', '--allow-data-loss')).toMatchObject({
    code: 0,
    stdout: 'drop column books.b\nApplied 1 step.\n',
  })
})

test('a written definition reads back as it was, whatever its text', () => {
  const piece = fc.constantFrom(
    'a',
    '?',
    '?a',
    ' ',
    ':',
    '#',
    ',',
    '[',
    '}',
    '"',
    "'",
    '\n',
    '\t',
    '-',
    '<<',
    'no',
    '0089',
    '*',
    '😀',
    '\u2028',
    '\x7f',
    '__proto__',
  )
  const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''))
  const property = fc.property(text, text, (a, b) => {
    const definition = {
      name: a,
      resources: { [a]: { key: [a, b], unique: [[b]], fields: { [b]: a, nested: {} } } },
    }
    expect(readYaml(readableYaml(definition))).toEqual(definition)
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})
