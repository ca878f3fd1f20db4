// Times compile() against other validators, and prints the ratios beside their goals.
import assert from 'node:assert/strict'
import { goalRow, table } from './support/report.js'
import { interleave, stopwatch } from './support/timing.js'
import { peers } from './validation/peers.js'
import { workloads } from './validation/workloads.js'

const ROUNDS = 15

const GOALS = [
  { data: 'valid', against: ['Ajv', 'TypeBox', 'ArkType'], goal: 1 },
  { data: 'valid', against: ['Zod'], goal: 8 },
  { data: 'invalid', against: ['Zod', 'Valibot'], goal: 2 },
]

/** A stopwatch for each peer that gives the right answers, on valid and on invalid data. */
function stopwatches({ schema, valid, invalid }) {
  const watches = { valid: {}, invalid: {} }
  for (const [name, { words, prepare, passed, messages }] of Object.entries(peers)) {
    const check = prepare(schema(words))
    for (const data of valid) assert.equal(passed(check(data)), true, `${name} refuses valid data`)
    for (const data of invalid) assert.equal(passed(check(data)), false, `${name} takes invalid data`)
    watches.valid[name] = stopwatch(check, valid)
    if (!messages) continue
    const explain = (data) => messages(check(data))
    for (const data of invalid) assert.ok(explain(data)[0], `${name} gives no message`)
    watches.invalid[name] = stopwatch(explain, invalid)
  }
  return watches
}

const ratios = []
const times = []
for (const workload of workloads) {
  for (const [data, watches] of Object.entries(stopwatches(workload))) {
    const work = `${workload.name}, ${data}`
    const medians = await interleave(watches, (watch) => watch(), ROUNDS)
    const cells = Object.keys(peers).map((name) => [name, medians[name]?.toFixed(0) ?? ''])
    times.push({ 'Nanoseconds a check': work, ...Object.fromEntries(cells) })
    for (const { against, goal } of GOALS.filter((row) => row.data === data)) {
      const [fastest] = against.toSorted((a, b) => medians[a] - medians[b])
      const peer = against.length > 1 ? `${fastest} (fastest of ${against.join(', ')})` : fastest
      ratios.push(goalRow(work, peer, medians[fastest] / medians.Kairos, goal))
    }
  }
}
console.log([table(ratios), table(times), `Medians of ${ROUNDS} rounds.`].join('\n\n'))
