import { join } from 'node:path'
import { expect, test } from 'vitest'
import { kairos, root, start } from '../support/command.ts'

const cwd = join(root, 'examples/config')
const unset = { PORT: undefined, DATABASE_URL: undefined, SMTP_PASSWORD: undefined }
const production = { NODE_ENV: 'production', DATABASE_URL: 'postgres://db/shop', SMTP_PASSWORD: 'a#b: cdefg' }
const run = (env) => start(process.execPath, ['start.js'], { cwd, env: { ...unset, ...env } }).ended

test('the defaults are enough for development', async () => {
  expect((await run({})).stdout).toContain('Server: 127.0.0.1:8080, logging at debug')
})

test('production lies over the defaults', async () => {
  const { stdout } = await run({ ...production, PORT: '80' })
  expect(stdout).toBe('Server: 0.0.0.0:80, logging at info\nDatabase: 1 to 20 connections\nFeatures: none\n')
})

test('production names the variables that it lacks', async () => {
  const { code, stderr } = await run({ NODE_ENV: 'production' })
  expect(code).toBe(1)
  expect(stderr).toMatch(/production\.toml:7:7: .*DATABASE_URL.*production\.toml:17:12: .*SMTP_PASSWORD/s)
})

test('the command checks the same layers', async () => {
  const args = ['validate', '--schema', 'schema.js', '--merge', '--env', 'default.yaml', 'production.toml']
  expect(await kairos(args, { cwd, env: { ...unset, ...production } })).toMatchObject({ code: 0, stdout: '' })
})
