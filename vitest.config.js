import { readdirSync, readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const { name, exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'))

// Tests import the package by its public names, which lead to the source.
const alias = Object.entries(exports).map(([entry, built]) => ({
  find: new RegExp(`^${name}${entry.slice(1)}$`),
  replacement: fileURLToPath(
    new URL(built.replace('/dist/', '/src/').replace(/\.js$/, '.ts'), import.meta.url),
  ),
}))

const FLAG = '--disallow-code-generation-from-strings'

// The variable reaches the programs that tests start.
const withoutCodeGeneration = {
  execArgv: [FLAG],
  env: { NODE_OPTIONS: FLAG },
  setupFiles: ['test/support/without-code-generation.ts'],
  // Fastify's router, Playwright and JSON Schema cannot work under the flag, so the tests that use them are skipped.
  testNamePattern: /^(?!.*(?:Fastify|in Chromium|(?:embedding|json-schema)\.md does))/,
}

// These variables name a second server of a kind. The suites then run again there, on that kind of store alone.
const STORE_AND_HTTP = ['stores', 'rest', 'access', 'media', 'node', 'odd-requests', 'ingest']
const RERUNS = [
  { name: 'mysql8', kind: 'mysql', folders: [...STORE_AND_HTTP, 'structure', 'connections', 'docs'] },
  { name: 'pgbouncer', kind: 'postgres', folders: STORE_AND_HTTP },
]
const LISTS_KINDS =
  /import \{[^}]*\b(?:stores|databases|servers|serverKinds)\b[^}]*\} from '[./]+support\/databases\.ts'/

/** The test files in a folder that run on each kind of store. The others would only repeat themselves. */
function filesOnEachStore(folder) {
  const pathOf = (file) => new URL(file, import.meta.url)
  return readdirSync(pathOf(`test/${folder}`), { recursive: true })
    .map((file) => `test/${folder}/${file.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && LISTS_KINDS.test(readFileSync(pathOf(file), 'utf8')))
}

const reruns = RERUNS.flatMap(({ name, kind, folders }) => {
  const variable = `KAIROS_TEST_${name.toUpperCase()}`
  const url = process.env[variable]
  if (!url && process.env.KAIROS_TEST_ALL) throw new Error(`These tests need a URL in ${variable}.`)
  if (!url) return []
  const env = { KAIROS_TEST_ONLY: kind, [`KAIROS_TEST_${kind.toUpperCase()}`]: url }
  return { extends: true, test: { name, env, include: folders.flatMap(filesOnEachStore) } }
})

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    projects: [{ extends: true, test: { name: 'main', include: ['test/**/*.test.ts'] } }, ...reruns],
    // A file or a suite that is only about other kinds of store is empty in a rerun.
    passWithNoTests: reruns.length > 0,
    // Tests wait for servers much of the time. More than four files at once could use up their connections.
    maxWorkers: Math.min(4, availableParallelism()),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    ...(mode === 'no-eval' && withoutCodeGeneration),
  },
}))
