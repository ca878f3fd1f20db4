import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { folder, kairos } from '../support/command.ts'

const BOOKS = 'resources: { books: { fields: { title: string } } }\n'
const refusal = (message) => ({ code: 2, stdout: '', stderr: expect.stringMatching(message) })

describe.concurrent("a newcomer's slips", () => {
  const below = join(folder({ 'kairos.yaml': BOOKS, 'src/empty': '' }), 'src')

  test.each(['serve', 'migrate', 'import books -', 'validate', 'token --sub 1', 'export openapi'])(
    '%s in the wrong folder points to the file',
    async (call) => {
      expect(await kairos(call.split(' '), { cwd: below })).toEqual(
        refusal(/^There is no API file kairos\.yaml\. Did you mean \.\.[/\\]kairos\.yaml\?\n$/),
      )
    },
  )

  test.each([
    ['serve', { 'kairos.yml': BOOKS }, /Did you mean kairos\.yml\?/],
    ['serve app', { 'app/kairos.yaml': BOOKS }, /app is a folder\. Did you mean app.kairos\.yaml\?/],
    ['serve db.json', { 'db.json': '{ "books": [] }' }, /kairos init --from db\.json/],
    ['serve books.csv', { 'books.csv': 'title\nEmma\n' }, /kairos init --from books\.csv/],
    ['serve', { 'kairos.yaml': 'books: { title: string }' }, /resources: Missing.*nests like this/s],
    [
      'serve',
      { 'kairos.yaml': 'resources: { books: { title: string } }' },
      /fields: Missing.*nests like this/s,
    ],
    ['migrate', { 'kairos.yaml': `name: \${KAIROS_UNSET}\n${BOOKS}` }, /KAIROS_UNSET is not set.*in \.env/s],
    ['import books.csv books', { 'kairos.yaml': BOOKS }, /resource first/],
  ])('%s beside %j', async (call, files, message) => {
    expect(await kairos(call.split(' '), { cwd: folder(files) })).toEqual(refusal(message))
  })

  test.each([
    ['const a = 1\nconst b = = 2', /hooks\.js:2:11: .*Unexpected token\n$/],
    ['import "./broken.js"', /broken\.js:1:5: .*Unexpected token/],
    ['const a = 1\nnull.b', /hooks\.js:2: .*null/],
    ['import "kairos"', /'kairos'.*Hint: Kairos has kairos-rest, kairos-rest\/schema/s],
    ['import "./none.js"', /none\.js.*Hint: The path is relative/s],
    ['import "not-installed"', /not-installed.*Hint: .*install it/s],
  ])('hooks of %j', async (hooks, message) => {
    const cwd = folder({
      'kairos.yaml': `hooks: hooks.js\n${BOOKS}`,
      'hooks.js': hooks,
      'broken.js': 'a = = 1',
    })
    expect(await kairos(['export', 'openapi'], { cwd })).toEqual(refusal(message))
  })

  test('a rename is suggested for one new field, and not for the others', async () => {
    const cwd = folder({ 'kairos.yaml': BOOKS, 'books.csv': 'title\nEmma\n' })
    await kairos(['import', 'books', 'books.csv'], { cwd })
    writeFileSync(join(cwd, 'kairos.yaml'), BOOKS.replace('title: string', 'name: string, pages: int'))
    const { stderr } = await kairos(['migrate'], { cwd })
    expect(stderr).toMatch(/add column books\.name: .*renamed: \{ name: title \}/)
    expect(stderr).toMatch(/add column books\.pages: .*optional with "\?"\.\n/)
  })

  test('validate --env and export read .env, as the other commands do', async () => {
    const cwd = folder({ 'kairos.yaml': `name: \${KAIROS_TITLE}\n${BOOKS}`, '.env': 'KAIROS_TITLE=Stacks' })
    expect((await kairos(['validate', '--env'], { cwd })).code).toBe(0)
    expect((await kairos(['export', 'markdown'], { cwd })).stdout).toMatch(/^# Stacks\n/)
  })
})
