import { arch, cpus, totalmem, type } from 'node:os'

export const machine = () =>
  `Node ${process.versions.node} on ${type()} ${arch()}, ${cpus().length} × ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GB`

/** A Markdown table. The keys of the first row are its headings, after those that `first` replaces. */
export function table(rows, first = []) {
  const keys = Object.keys(rows[0])
  const headings = keys.map((key, index) => first[index] ?? key)
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => keys.map((key) => row[key]))]
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

/** A row that holds how many times as fast as a peer Kairos was against the goal, if there is one. */
export function goalRow(work, peer, ratio, goal) {
  return {
    Work: work,
    Against: peer,
    Kairos: `${ratio.toFixed(2)} ×`,
    Goal: goal ? `${goal.toFixed(1)} ×` : 'none',
    Met: goal && (ratio >= goal ? 'yes' : 'no'),
  }
}

/** A row that holds a cost against the most that it may be, as a multiple of another. */
export function limitRow(work, cost, baseCost, limit) {
  return {
    Work: work,
    Cost: cost.toFixed(0),
    Against: baseCost.toFixed(0),
    Ratio: `${(cost / baseCost).toFixed(2)} ×`,
    'Goal, at most': `${limit.toFixed(1)} ×`,
    Met: cost / baseCost <= limit ? 'yes' : 'no',
  }
}
