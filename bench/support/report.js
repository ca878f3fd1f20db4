import { cpus } from 'node:os'

export const machine = () => `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}`

/** A Markdown table. The keys of the first row are its headings. */
export function table(rows) {
  const headings = Object.keys(rows[0])
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => headings.map((key) => row[key]))]
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

/** A row that holds how many times as fast as a peer Kairos was against the goal. */
export function goalRow(work, peer, ratio, goal) {
  return {
    Work: work,
    Against: peer,
    Kairos: `${ratio.toFixed(2)} ×`,
    Goal: `${goal.toFixed(1)} ×`,
    Met: ratio >= goal ? 'yes' : 'no',
  }
}
