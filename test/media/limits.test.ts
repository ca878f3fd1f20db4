import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'

const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels)
const zeros = (count) => `[${Array(count).fill(0)}]`
const FORMATS = {
  'application/json': {
    holding: (json) => `{"body":${json}}`,
    rows: (count) => `[${Array(count).fill('{"body":1}')}]`,
  },
  'application/yaml': { holding: (json) => `body: ${json}`, rows: (count) => '- body: 1\n'.repeat(count) },
  'application/xml': {
    holding: (json) => `<note><body _type="json">${json}</body></note>`,
    rows: (count) => `<notes>${'<note><body>1</body></note>'.repeat(count)}</notes>`,
  },
  'text/csv': { holding: (json) => `body\n"${json}"`, rows: (count) => `body\n${'1\n'.repeat(count)}` },
}

async function expectLimit(type, limits, under, over) {
  const { post } = await startApi({ limits, resources: { notes: { fields: { body: 'json' } } } })
  const detail = expect.stringContaining(`(limits.${Object.keys(limits)})`)
  const headers = { 'content-type': type }
  expect((await post('/notes', over, headers)).body).toMatchObject({ code: 'limit_exceeded', detail })
  expect((await post('/notes', under, headers)).status).toBe(201)
}

describe.each(Object.entries(FORMATS))('%s', (type, { holding, rows }) => {
  test('depth', () => expectLimit(type, { depth: 5 }, holding(nested(4)), holding(nested(6))))
  test('postRows', () => expectLimit(type, { postRows: 3 }, rows(3), rows(4)))
  test('bodyValues', () => expectLimit(type, { bodyValues: 50 }, holding(zeros(15)), holding(zeros(50))))
})

test('depth counts the elements of XML', () => {
  const elements = (levels) => '<body>'.repeat(levels) + '</body>'.repeat(levels)
  return expectLimit('application/xml', { depth: 5 }, elements(5), elements(6))
})

test('nodes counts what aliases stand for', () => {
  const aliases = (count) => `body: [&a ${zeros(9)}${', *a'.repeat(count)}]`
  return expectLimit('application/yaml', { nodes: 100 }, aliases(8), aliases(9))
})

test('no shape of body fills a heap of 256 MB', { timeout: 120_000 }, async () => {
  const script = join(import.meta.dirname, 'heavy-bodies.js')
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=256',
    script,
    'sqlite::memory:',
  ])
  const answers = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(answers.length).toBeGreaterThan(15)
  for (const { name, status, code } of answers) {
    expect(code ?? status, name).toBe(name.startsWith('over') ? 'limit_exceeded' : 201)
  }
})
