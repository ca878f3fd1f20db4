import { join } from 'node:path'
import { createApi } from 'kairos-rest'
import { expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { folder } from '../support/command.ts'

const resources = {
  issues: { fields: { title: 'string' } },
  tags: { key: 'name', fields: { name: 'string', issueId: '?ref(issues)' } },
}

test('a listener of a request that does not exist is warned of', async () => {
  const { api, logger } = await startApi({ resources })
  const issues = api.resource('issues')
  for (const name of ['process_create', 'process_close', 'process_*', 'response_get', 'on_query_scoping']) {
    issues.on(name, () => {})
  }
  issues.action('close', () => {})
  api.on('process_close', () => {})
  await new Promise((resolve) => setTimeout(resolve, 5))
  const warnings = logger.lines.filter(({ level }) => level === 'warn')
  expect(warnings).toMatchObject([{ event: 'process_create', message: expect.stringContaining('post, put') }])
})

test.each([
  ['POST', '/issues/1/clse', 'close'],
  ['GET', '/issues/1/tgas', 'tags'],
  ['GET', '/docs', '_docs'],
])('%s %s is a 404 that points to %s', async (method, path, meant) => {
  const { api, send } = await startApi({ resources })
  api.resource('issues').action('close', () => {})
  const { status, body } = await send(method, path)
  expect([status, body.detail]).toEqual([404, expect.stringContaining(`Did you mean "${meant}"?`)])
})

test('a GET of an action on the collection is a 405, unless its name could be a key', async () => {
  const { api, get, put } = await startApi({ resources })
  for (const name of ['issues', 'tags']) api.resource(name).action('stats', () => 1, { on: 'collection' })
  expect(await get('/issues/stats')).toMatchObject({ status: 405, headers: { allow: 'POST, OPTIONS' } })
  await put('/tags/stats', {})
  expect((await get('/tags/stats')).body.name).toBe('stats')
})

test('a misspelt import of a hook is named as it was written', async () => {
  const directory = folder({
    'kairos.yaml': JSON.stringify({ database: 'memory', hooks: 'hooks.ts', resources }),
    'hooks.ts': "import { befor } from 'kairos-rest'\nexport default () => befor('save')",
  })
  await expect(createApi(join(directory, 'kairos.yaml'))).rejects.toThrow(
    'The hooks failed. befor is not a function',
  )
})
