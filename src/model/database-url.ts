import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { unescape as percentDecoded } from 'node:querystring'

const SERVER = /^(?:postgres(?:ql)?|mysql|mariadb):\/\//i
// Only `?name=` starts the options, since a file's name may have a question mark.
const SQLITE = /^sqlite:(?:\/\/)?(.+?)(\?\w+=[^/]*)?$/is
const SQLITE_FILE = /^(?!\w+:\/\/).+\.(?:db|sqlite3?)$/is
/** How Prisma, Rails and JDBC name an SQLite file. */
const FOREIGN_SQLITE =
  /^(?:(file):(?:\/\/(?:localhost)?(?=\/))?|sqlite3:(?:\/\/)?|jdbc:sqlite:)(?!\/\/)(.+?)(\?\w+=[^/]*)?$/is

/** `URL` refuses a user or a port without a host, so this stands in for the host. It is never connected to. */
export const EMPTY_HOST = 'empty-host.invalid'
const BEFORE_EMPTY_HOST = /^\w+:\/\/(?:[^/?#]*@(?=(?::\d*)?(?:[/?]|$))|(?=:\d+(?:[/?]|$)))/

/** The option of a resolved `sqlite:` URL that holds the path which earlier releases took the setting for. */
export const FORMER_PATH = 'formerly'

const DATABASE_FORMS = 'Write sqlite:FILE, postgres://…, mysql://… or memory.'
/** How Rails, Django, SQLAlchemy and JDBC name a server. Their options differ from ours, so these are not read. */
const FOREIGN_SERVER =
  /^(?:jdbc:|r2dbc:)?(?:(postg(?:res(?:ql)?|is)|pgsql)|mysql2?|mariadb|trilogy)(?:\+\w+)?:\/\//i

/** How to rewrite another tool's URL of a server. It repeats only the scheme, since the rest may hold a password. */
export function schemeHint(text: string): string | undefined {
  const [scheme, isPostgres] = FOREIGN_SERVER.exec(text) ?? []
  const own = isPostgres ? 'postgres://' : 'mysql://'
  return scheme && `Write ${own} in place of ${scheme}, as in ${own}user:password@host/name.`
}

/** What to write in place of a text that names no database. */
export const databaseHint = (text: string) => schemeHint(text) ?? DATABASE_FORMS

/** The parts of an `sqlite:` URL. `options` is empty, or starts with its question mark. */
export function readSqliteUrl(url: string): { path: string; options: string } | undefined {
  const [, path, options = ''] = SQLITE.exec(url) ?? []
  return path === undefined ? undefined : { path, options }
}

/** Like `new URL`, but also takes `postgres://app@/shop`, as libpq does. Its host is then `EMPTY_HOST`. */
export const parseServerUrl = (text: string) => new URL(text.replace(BEFORE_EMPTY_HOST, `$&${EMPTY_HOST}`))

/** The inverse of `parseServerUrl`. */
export const formatServerUrl = (url: URL) => url.href.replace(EMPTY_HOST, '')

/** Whether the rows are lost when the process ends. */
export const isTemporary = (url: string) => url === 'memory' || readSqliteUrl(url)?.path === ':memory:'

function readForeignSqliteUrl(text: string, directory: string) {
  const [, isUri, given, options = ''] = FOREIGN_SQLITE.exec(text) ?? []
  if (given === undefined) return undefined
  const path = isUri ? percentDecoded(given).replace(/^\/(?=[a-z]:\/)/i, '') : given
  // Earlier releases took the whole text for a path, and may have stored rows there.
  const former = resolve(directory, text)
  const wasUsed = options === '' && SQLITE_FILE.test(text) && existsSync(former)
  return { path, options: wasUsed ? `?${FORMER_PATH}=${encodeURIComponent(former)}` : options }
}

/** The URL of a database, with the path of a file made absolute. Undefined if the text names no database. */
export function resolveDatabase(text: string, directory: string): string | undefined {
  if (text === 'memory' || SERVER.test(text)) return text
  const file =
    readSqliteUrl(text) ??
    readForeignSqliteUrl(text, directory) ??
    (SQLITE_FILE.test(text) ? { path: text, options: '' } : undefined)
  return (
    file && `sqlite:${file.path === ':memory:' ? file.path : resolve(directory, file.path)}${file.options}`
  )
}
