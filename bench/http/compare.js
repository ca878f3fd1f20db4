import { goalRow } from '../support/report.js'
import { race } from './load.js'

/** Races Kairos on one work against each peer that `goals` names. Gives the rows of both tables of the report. */
export async function compare(servers, work, goals, afterEach) {
  const targets = {}
  for (const name of ['Kairos', ...Object.keys(goals)]) {
    targets[name] = { server: servers[name], ...(await work.target(servers[name])) }
  }
  const rates = await race(targets, afterEach)
  const cells = Object.keys(servers).map((name) => [name, rates[name]?.toFixed(0) ?? ''])
  return {
    ratios: Object.entries(goals).map(([name, goal]) =>
      goalRow(work.title, name, rates.Kairos / rates[name], goal),
    ),
    rates: { 'Requests a second': work.title, ...Object.fromEntries(cells) },
  }
}
