import { resolve } from 'node:path'

const SERVER = /^(?:postgres(?:ql)?|mysql|mariadb):\/\//i
// Only `?name=` starts the options, since a file's name may have a question mark.
const SQLITE = /^sqlite:(?:\/\/)?(.+?)(\?\w+=[^/]*)?$/is
const SQLITE_FILE = /^(?!\w+:\/\/)(.+\.(?:db|sqlite3?))$/is

export const DATABASE_FORMS = 'Write sqlite:FILE, postgres://…, mysql://… or memory.'

/** The URL of a database, with the path of a file made absolute. Undefined where the text names none. */
export function resolveDatabase(text: string, directory: string): string | undefined {
  if (text === 'memory' || SERVER.test(text)) return text
  const [, path, options = ''] = SQLITE.exec(text) ?? SQLITE_FILE.exec(text) ?? []
  if (path === undefined) return undefined
  return `sqlite:${path === ':memory:' ? path : resolve(directory, path)}${options}`
}
