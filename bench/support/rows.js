import { execFileSync } from 'node:child_process'
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { command } from './paths.js'

/** Fills a resource of the API file in `folder` with `kairos import`. */
export function importRows(folder, resource, length, rowAt) {
  const file = join(folder, `${resource}.jsonl`)
  for (let first = 0; first < length; first += 10_000) {
    const rows = Array.from({ length: Math.min(10_000, length - first) }, (_, n) => rowAt(first + n))
    appendFileSync(file, rows.map((row) => `${JSON.stringify(row)}\n`).join(''))
  }
  execFileSync(process.execPath, [command, 'import', resource, file], { cwd: folder, stdio: 'pipe' })
}
