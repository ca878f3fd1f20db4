import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { resolveDatabase, schemeHint } from '../model/database-url.ts'
import { CommandFailure } from './failure.ts'

const SQLITE_HEADER = 'SQLite format 3\0'

/** The URL of the database that an argument names: a URL, or an SQLite file whatever its name. */
export function databaseAt(source: string): string | undefined {
  if (isSqliteFile(source)) return `sqlite:${resolve(source)}`
  const url = source === 'memory' ? undefined : resolveDatabase(source, process.cwd())
  const hint = url === undefined && schemeHint(source)
  if (hint) throw new CommandFailure(`The database URL has another tool's scheme. ${hint}`)
  return url
}

function isSqliteFile(path: string): boolean {
  const header = Buffer.alloc(SQLITE_HEADER.length)
  let file: number | undefined
  try {
    // A pipe would lose the bytes that are read from it.
    if (!statSync(path).isFile()) return false
    file = openSync(path, 'r')
    readSync(file, header)
  } catch {
    return false
  } finally {
    if (file !== undefined) closeSync(file)
  }
  return header.toString('latin1') === SQLITE_HEADER
}
