import { readFileSync } from 'node:fs'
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

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.ts'],
    // Tests wait for servers much of the time. More than four files at once could use up their connections.
    maxWorkers: Math.min(4, availableParallelism()),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    ...(mode === 'no-eval' && withoutCodeGeneration),
  },
}))
