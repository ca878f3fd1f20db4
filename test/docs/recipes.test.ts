// The workflow and the hook that docs/validate.md shows.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { load } from 'js-yaml'
import { fromJsonSchema } from 'kairos-rest/json-schema'
import { validate } from 'kairos-rest/schema'
import { expect, test } from 'vitest'
import { folder, kairos, root } from '../support/command.ts'
import { corpus } from '../support/needs.ts'

const page = readFileSync(join(root, 'docs/validate.md'), 'utf8')
const fileNamed = (title) => page.split(`title="${title}"\n`)[1].split('```')[0]
const workflow = load(fileNamed('.github/workflows/check.yaml'))
const [hook] = load(fileNamed('.pre-commit-config.yaml')).repos[0].hooks
const cwd = folder(
  Object.fromEntries(['schema.yaml', 'services/web.yaml'].map((name) => [name, fileNamed(name)])),
)
const run = (line) => kairos(line.split(' kairos ')[1].split(' '), { cwd })

const workflowSchema = corpus('schemastore/github-workflow/schema.json')

test.skipIf(!workflowSchema)('the workflow fits the schema of GitHub workflows', () => {
  expect(
    validate(fromJsonSchema(JSON.parse(readFileSync(workflowSchema, 'utf8'))), workflow).issues,
  ).toBeUndefined()
})

test('the workflow annotates a wrong file, and fails', async () => {
  const { code, stdout } = await run(workflow.jobs.validate.steps.at(-1).run)
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^::error file=services\/web\.yaml,line=2,/)])
})

test('the hook is given a wrong file, and fails', async () => {
  expect('services/web.yaml').toMatch(new RegExp(hook.files))
  const { code, stdout } = await run(`${hook.entry} services/web.yaml`)
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^services\/web\.yaml:2:1: /)])
})
