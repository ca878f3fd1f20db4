import { createRequire } from 'node:module'
import type Sqlite from 'better-sqlite3'
import { DatabaseSetupError } from '../../store-error.ts'

/** Refuses the pairing that would crash the process with no message. */
export function checkDriverVersion(driver: string, node: string): void {
  if (Number.parseInt(driver, 10) < 13 || Number.parseInt(node, 10) >= 22) return
  throw new DatabaseSetupError(
    `better-sqlite3 ${driver} needs Node 22 or later, and this is Node ${node}. Upgrade Node, or run: npm install better-sqlite3@12`,
  )
}

export function loadDriver(): typeof Sqlite {
  const require = createRequire(import.meta.url)
  checkDriverVersion(require('better-sqlite3/package.json').version, process.versions.node)
  return require('better-sqlite3')
}
