import { resolve } from 'node:path'

const SERVER = /^(?:postgres(?:ql)?|mysql|mariadb):\/\//i
// Only `?name=` starts the options, since a file's name may have a question mark.
const SQLITE = /^sqlite:(?:\/\/)?(.+?)(\?\w+=[^/]*)?$/is
const SQLITE_FILE = /^(?!\w+:\/\/).+\.(?:db|sqlite3?)$/is

export const DATABASE_FORMS = 'Write sqlite:FILE, postgres://…, mysql://… or memory.'

/** The parts of an `sqlite:` URL. `options` is empty, or starts with its question mark. */
export function readSqliteUrl(url: string): { path: string; options: string } | undefined {
  const [, path, options = ''] = SQLITE.exec(url) ?? []
  return path === undefined ? undefined : { path, options }
}

/** Whether the rows go when the process ends. */
export const isTemporary = (url: string) => url === 'memory' || readSqliteUrl(url)?.path === ':memory:'

/** The URL of a database, with the path of a file made absolute. Undefined where the text names none. */
export function resolveDatabase(text: string, directory: string): string | undefined {
  if (text === 'memory' || SERVER.test(text)) return text
  const file = readSqliteUrl(text) ?? (SQLITE_FILE.test(text) ? { path: text, options: '' } : undefined)
  return (
    file && `sqlite:${file.path === ':memory:' ? file.path : resolve(directory, file.path)}${file.options}`
  )
}
