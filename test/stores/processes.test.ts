import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../support/command.ts'
import { databases, freshDatabase } from '../support/databases.ts'
import { open } from './support.ts'

const resources = { notes: { fields: { batch: 'string' } } }

/** Inserts three rows at a time on eight lanes for good, and prints each batch once it is answered. */
const WRITER = `
  import { silentLogger } from './dist/controller/logger.js'
  import { createModel } from './dist/rest/model.js'
  import { openStore } from './dist/migration/open-store.js'
  const model = createModel(JSON.parse(process.argv[1]))
  const store = await openStore(model, silentLogger)
  await Promise.all(Array.from({ length: 8 }, async () => {
    for (const end = Date.now() + 30_000; Date.now() < end; ) {
      const batch = crypto.randomUUID()
      await store.transaction(async (db) => {
        for (let part = 0; part < 3; part++) await db.insert(model.resources.get('notes'), [{ batch }])
      })
      console.log(batch)
    }
  }))`

function startWriter(database) {
  const args = ['--input-type=module', '-e', WRITER, JSON.stringify({ database, resources })]
  const child = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  const answered = []
  createInterface(child.stdout).on('line', (batch) => answered.push(batch))
  return { child, answered, closed: once(child, 'close') }
}

test.each(databases)('two processes take turns on %s, and a kill loses no answered write', async (kind) => {
  const url = await freshDatabase(kind)
  const writers = [startWriter(url), startWriter(url)]
  const slowest = () => Math.min(...writers.map(({ answered }) => answered.length))
  await expect.poll(slowest, { timeout: 25_000 }).toBeGreaterThan(50)
  for (const { child } of writers) child.kill('SIGKILL')
  for (const { closed } of writers) expect(await closed).toEqual([null, 'SIGKILL'])

  const sizes = new Map()
  for (const batch of await (await open(url, { resources })).pluck('notes', 'batch')) {
    sizes.set(batch, (sizes.get(batch) ?? 0) + 1)
  }
  expect(new Set(sizes.values())).toEqual(new Set([3]))
  expect(writers.flatMap(({ answered }) => answered).filter((batch) => !sizes.has(batch))).toEqual([])
})
