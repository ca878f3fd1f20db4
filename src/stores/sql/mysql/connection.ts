import { isIP, type Socket } from 'node:net'
import { unescape as percentDecoded } from 'node:querystring'
import mysql from 'mysql2'
import type { Row } from '../../query.ts'
import { DatabaseSetupError } from '../../store-error.ts'
import { instantText } from '../../values.ts'
import type { Parameter, ServerConnection } from '../connection.ts'
import type { Connect, Server } from '../server-url.ts'
import { takeOption } from '../url-options.ts'

/** Text sorts by this many characters. A server looks at no more than `max_sort_length` bytes of a value. */
export const SORTED_CHARACTERS = 2048

const SETTINGS = [
  // Pinned, also because the driver's escaping is wrong under NO_BACKSLASH_ESCAPES.
  "sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
  "time_zone = '+00:00'",
  'autocommit = 1',
  `max_sort_length = ${SORTED_CHARACTERS * 4 + 8}`,
  // MySQL takes the result of `greatest` for a decimal here, which this setting refuses.
  'sort_buffer_size = cast(greatest(@@sort_buffer_size, 2097152) as unsigned)',
]

const typeCast: mysql.TypeCast = (field, next) => {
  const value = next()
  if (Buffer.isBuffer(value)) return value.toString('base64')
  const isInstant = field.type === 'DATETIME' || field.type === 'TIMESTAMP'
  return isInstant && typeof value === 'string' ? instantText(value) : value
}

class MysqlConnection implements ServerConnection {
  alive = true
  readonly #client: mysql.Connection
  #abort: ((error: Error) => void) | undefined

  constructor(client: mysql.Connection) {
    this.#client = client
    const lost = () => {
      this.alive = false
    }
    // An error that nobody hears would end the process.
    client.on('error', lost).on('end', lost)
  }

  #query<Result>(options: mysql.QueryOptions, parameters: readonly Parameter[]): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#abort = reject
      this.#client.query(options, parameters as string[], (error, result) => {
        if (!error) return resolve(result as Result)
        if (error.fatal) this.alive = false
        // The driver has put the values into this text, which must reach no log.
        reject(Object.assign(error, { sql: undefined }))
      })
    })
  }

  rows(sql: string, parameters: readonly Parameter[]) {
    return this.#query<unknown[][]>({ sql, rowsAsArray: true }, parameters)
  }

  async records(sql: string, parameters: readonly Parameter[]) {
    const result = await this.#query<Row[] | mysql.ResultSetHeader>({ sql, typeCast }, parameters)
    return Array.isArray(result) ? result : []
  }

  async run(sql: string, parameters: readonly Parameter[]) {
    const { affectedRows, insertId } = await this.#query<mysql.ResultSetHeader>({ sql }, parameters)
    return { changes: affectedRows, firstId: insertId }
  }

  close() {
    return new Promise<void>((resolve) => (this.alive ? this.#client.end(() => resolve()) : resolve()))
  }

  destroy() {
    this.alive = false
    this.#client.destroy()
    // The driver only half closes the socket, and never answers the open statement.
    ;(this.#client as { stream?: Socket }).stream?.destroy()
    this.#abort?.(new Error('The connection was closed.'))
  }
}

function addressOf(server: Server): mysql.ConnectionOptions {
  const url = new URL(server.url)
  const socketPath = takeOption(url, 'socket', 'socketPath')
  // Kairos always speaks utf8mb4, which holds the text of every other character set.
  takeOption(url, 'charset')
  for (const name of url.searchParams.keys()) {
    throw new DatabaseSetupError(
      `The database URL has the unknown option ${name}. Use sslmode, sslrootcert, sslcert, sslkey, pool, connect_timeout or socket.`,
    )
  }
  if (url.pathname.length < 2) {
    throw new DatabaseSetupError('The database URL names no database. Write it like mysql://user@host/name.')
  }
  const host = url.hostname.replace(/^\[|\]$/g, '')
  // The driver would check the certificate against "localhost" in place of the address.
  if (server.tls && server.tls.verify === 'identity' && isIP(host)) {
    throw new DatabaseSetupError(
      'sslmode=verify-full needs the name of the MySQL host. With an IP address, use verify-ca.',
    )
  }
  return {
    host,
    port: Number(url.port || 3306),
    user: percentDecoded(url.username),
    password: percentDecoded(url.password),
    database: percentDecoded(url.pathname.slice(1)),
    socketPath,
  }
}

async function limitStatements(connection: MysqlConnection, seconds: number): Promise<void> {
  const [version] = await connection.rows('select version()', [])
  const limit = String(version).includes('MariaDB')
    ? `max_statement_time = ${seconds}`
    : `max_execution_time = ${Math.ceil(seconds * 1000)}`
  await connection.run(`set ${limit}, innodb_lock_wait_timeout = ${Math.ceil(seconds)}`, [])
}

/** The driver writes a parser for each result, and does not notice by itself where Node forbids that. */
function mayGenerateCode(): boolean {
  try {
    return new Function('return true')()
  } catch {
    return false
  }
}

export const connect: Connect = async (server, statementSeconds) => {
  const { tls } = server
  const client = mysql.createConnection({
    ...addressOf(server),
    ssl: tls
      ? {
          ...tls.files,
          rejectUnauthorized: tls.verify !== 'nothing',
          verifyIdentity: tls.verify === 'identity',
        }
      : undefined,
    connectTimeout: server.connectSeconds * 1000,
    charset: 'utf8mb4',
    timezone: 'Z',
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    flags: ['-LOCAL_FILES'],
    keepAliveInitialDelay: 30_000,
    // Saves taking a stack trace for each statement.
    trace: false,
    disableEval: !mayGenerateCode(),
  })
  const connection = new MysqlConnection(client)
  try {
    await connection.run(`set ${SETTINGS.join(', ')}`, [])
    // As on PostgreSQL: each statement sees what is committed, and gaps are not locked.
    await connection.run('set session transaction isolation level read committed', [])
    if (statementSeconds) await limitStatements(connection, statementSeconds)
    return connection
  } catch (error) {
    connection.destroy()
    throw error
  }
}
