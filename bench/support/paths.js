import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const command = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

/** A new folder, which goes when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kairos-bench-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

// A signal would end the process without its exit listeners.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130))
