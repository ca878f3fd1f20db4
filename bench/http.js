// `kairos serve` on SQLite against other servers: requests a second, memory under load, and time to start.
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { catalog, fill, origin } from './http/catalog.js'
import { compare } from './http/compare.js'
import { method } from './http/load.js'
import { startServer } from './http/server.js'
import { create, item, list, loneItem } from './http/works.js'
import { scratchFolder } from './support/paths.js'
import { limitRow, table } from './support/report.js'
import { interleave } from './support/timing.js'

const STARTS = 15

// The write comes last, so that every read finds the same rows.
const GOALS = [
  [item, { Fastify: 0.9, Platformatic: 1.5, Feathers: 3 }],
  [loneItem, { Fastify: undefined }],
  [list, { Fastify: 1.2, Platformatic: 1.5, Feathers: 3, 'json-server': 8 }],
  [create, { Fastify: 1 }],
]

const scratch = scratchFolder()
const original = fill(join(scratch, 'original'))
writeFileSync(join(original, 'db.json'), JSON.stringify(catalog))

async function millisecondsToAnswer(name) {
  const began = performance.now()
  const server = await startServer(name, original)
  await item.target(server)
  const elapsed = performance.now() - began
  await server.stop()
  return elapsed
}

const starts = await interleave({ Kairos: 'Kairos', Fastify: 'Fastify' }, millisecondsToAnswer, STARTS)

const servers = {}
for (const name of ['Kairos', 'Fastify', 'Platformatic', 'Feathers', 'json-server']) {
  cpSync(original, join(scratch, name), { recursive: true })
  servers[name] = await startServer(name, join(scratch, name))
}

const memory = {}
function noteMemory({ server }) {
  memory[server.name] = Math.max(memory[server.name] ?? 0, server.megabytes())
}

const results = []
for (const [work, goals] of GOALS) results.push(await compare(servers, work, goals, noteMemory))
for (const server of Object.values(servers)) await server.stop()

const costs = [
  limitRow('Most memory under load, MB', memory.Kairos, memory.Fastify, 1.3),
  limitRow('Start to first answer, ms', starts.Kairos, starts.Fastify, 1.5),
]
const tables = [table(results.flatMap(({ ratios }) => ratios)), table(results.map(({ rates }) => rates))]
const note = `${origin}; ${method}, and of ${STARTS} starts.`
console.log([...tables, table(costs, ['Cost', 'Kairos', 'Fastify']), note].join('\n\n'))
