import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadModel } from '../../src/rest/model.ts'
import { builtCommand, folder, kairos, start } from '../support/command.ts'
import { program } from '../support/needs.ts'
import { storedRows } from './support.ts'

const API_FILE = 'resources:\n  books:\n    fields: { title: string, out: ?date }\n'

function project(files = {}) {
  const cwd = folder({ 'kairos.yaml': API_FILE, 'books.csv': 'title,out\nEmma,03/04/2026\n', ...files })
  const run = (line, input?) => kairos(['import', ...line.split(' ')], { cwd, input })
  const books = async (database?) =>
    (await storedRows(loadModel(join(cwd, 'kairos.yaml'), { database }))).books
  return { cwd, run, books }
}

test('an ambiguous file names the flag, which settles it', async () => {
  const { run, books } = project()
  expect(await run('books books.csv')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(
      /^books.csv:2:6: out: .*ambiguous.*\n.*--date-order dmy.*\n1 fault. Nothing was stored/,
    ),
  })
  const done = { code: 0, stdout: 'Imported 1 row into books.\n', stderr: '' }
  expect(await run('books books.csv --date-order dmy')).toEqual(done)
  expect(await books()).toEqual([{ id: 1, title: 'Emma', out: '2026-04-03' }])
})

test('standard input goes to the database that is named', async () => {
  const { cwd, run, books } = project()
  const { code } = await run('books - --database sqlite:other.db --skip-unknown', 'title\tshelf\nEmma\t4\n')
  expect(code).toBe(0)
  expect(await books(`sqlite:${join(cwd, 'other.db')}`)).toEqual([{ id: 1, title: 'Emma', out: null }])
})

test('a dry run makes no database, and migrates none', async () => {
  const { cwd, run, books } = project({
    'books.csv': 'id,title\n1,Emma\n',
    'more.yaml': `${API_FILE}  shelves:\n    fields: { name: string }\n`,
  })
  expect(await run('books books.csv --dry-run')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Would import 1 row/),
  })
  expect(readdirSync(cwd)).not.toContain('kairos.db')
  await run('books books.csv')
  const before = readFileSync(join(cwd, 'kairos.db'))
  const { code, stderr } = await run('books books.csv --dry-run --api more.yaml')
  expect([code, stderr]).toEqual([1, expect.stringMatching(/duplicate.*\n.*--upsert/)])
  expect(readFileSync(join(cwd, 'kairos.db')).equals(before)).toBe(true)
  expect(await books()).toHaveLength(1)
})

test.each([
  ['bokos books.csv', 2, /no resource "bokos". Did you mean "books"/],
  ['books none.csv', 2, /^Cannot read none.csv: there is no such file/],
  ['books .', 2, /it is a folder/],
  ['books books.csv --api none.yaml', 2, /no API file none.yaml/],
  ['books books.csv --database memory', 2, /would forget/],
  ['books books.csv --encoding klingon', 2, /--encoding/],
  ['books empty.csv', 1, /^empty.csv:1:1: The file is empty/],
  ['books dates.csv', 1, /^dates.csv:1:1: There is no column "title".*\n.*Add it.*\n1 fault/],
])('import %s exits with %i', async (line, code, message) => {
  const { run } = project({ 'empty.csv': '', 'dates.csv': 'out\n2026-01-01\n2026-01-02\n' })
  expect(await run(line)).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) })
})

const shell = `kairos() { "${process.execPath}" "${builtCommand}" "$@"; }`

test.skipIf(!program('sh'))('the example of --help runs', async () => {
  const { stdout: help } = await kairos(['import', '--help'])
  const example = [...help.matchAll(/^ {2}\$ (.*)$/gm)].map(([, line]) => line)
  const { code, stdout } = await start('sh', ['-ec', [shell, ...example].join('\n')], { cwd: folder() }).ended
  expect([code, stdout]).toEqual([0, expect.stringContaining('(0 new, 1 updated)')])
})

test.skipIf(process.platform !== 'linux' || !program('script'))('a terminal shows progress', async () => {
  const { cwd } = project({ 'books.csv': `title\n${'a\n'.repeat(1500)}` })
  const line = `"${process.execPath}" "${builtCommand}" import books books.csv`
  const { stdout } = await start('script', ['-qec', line, '/dev/null'], { cwd, env: { TERM: 'xterm' } }).ended
  expect(stdout).toMatch(/% 500 rows.*Imported 1,500 rows/s)
})
