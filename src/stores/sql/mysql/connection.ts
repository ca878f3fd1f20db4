import type { Socket } from 'node:net'
import mysql from 'mysql2'
import type { Row } from '../../../query/query.ts'
import { instantText } from '../../../query/values.ts'
import type { Parameter, ServerConnection } from '../connection.ts'
import { isReadOnlyError, packetTooLarge } from './errors.ts'

/** Text sorts by this many characters. A server looks at no more than `max_sort_length` bytes of a value. */
export const SORTED_CHARACTERS = 2048

const SETTINGS = [
  // Pinned, also because the driver's escaping is wrong under NO_BACKSLASH_ESCAPES.
  "sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
  "time_zone = '+00:00'",
  'autocommit = 1',
  `max_sort_length = ${SORTED_CHARACTERS * 4 + 8}`,
  // MySQL types the result of `greatest` as a decimal here, which this setting refuses.
  'sort_buffer_size = cast(greatest(@@sort_buffer_size, 2097152) as unsigned)',
]

/** The command byte and the count of query attributes, with a margin. */
const PACKET_OVERHEAD = 8
/** In UTF-8, for one unit of a JavaScript string. */
const MAX_BYTES_PER_CHARACTER = 3

/**
 * MySQL reduces `owner = 'ada' and owner = 'Ada '` to its first half if the two literals are equal in the
 * connection's collation, whatever the column's is. A filter could then cancel an access rule. Only MySQL 8.0.17
 * and later run this SQL comment; MariaDB has neither the fault nor the collation.
 */
const EXACT_LITERALS = '/*!80017 , collation_connection = utf8mb4_0900_bin */'

const typeCast: mysql.TypeCast = (field, next) => {
  const value = next()
  if (Buffer.isBuffer(value)) return value.toString('base64')
  const isInstant = field.type === 'DATETIME' || field.type === 'TIMESTAMP'
  return isInstant && typeof value === 'string' ? instantText(value) : value
}

class MysqlConnection implements ServerConnection {
  alive = true
  maxPacketBytes = Infinity
  readonly isReadOnlyError = isReadOnlyError
  readonly #client: mysql.Connection
  #abort: ((error: Error) => void) | undefined

  constructor(client: mysql.Connection) {
    this.#client = client
    const lost = () => {
      this.alive = false
    }
    // An `error` event without a listener would crash the process.
    client.on('error', lost).on('end', lost)
  }

  #fitsPacket(sql: string): boolean {
    const room = this.maxPacketBytes - PACKET_OVERHEAD
    return sql.length * MAX_BYTES_PER_CHARACTER <= room || Buffer.byteLength(sql) <= room
  }

  #query<Result>(options: mysql.QueryOptions, parameters: readonly Parameter[]): Promise<Result> {
    return new Promise((resolve, reject) => {
      const sql = this.#client.format(options.sql, parameters as string[])
      // The server would drop the connection, often before its error can be read.
      if (!this.#fitsPacket(sql)) return reject(packetTooLarge())
      this.#abort = reject
      this.#client.query({ ...options, sql }, (error, result) => {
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

function statementLimits(version: string, seconds: number): string {
  const limit = version.includes('MariaDB')
    ? `max_statement_time = ${seconds}`
    : `max_execution_time = ${Math.ceil(seconds * 1000)}`
  return `set ${limit}, innodb_lock_wait_timeout = ${Math.ceil(seconds)}`
}

/** The driver generates a parser for each result, and does not notice if Node forbids code generation. */
function mayGenerateCode(): boolean {
  try {
    return new Function('return true')()
  } catch {
    return false
  }
}

export async function connect(
  address: mysql.ConnectionOptions,
  statementSeconds?: number,
): Promise<ServerConnection> {
  const client = mysql.createConnection({
    ...address,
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
    await connection.run(`set ${SETTINGS.join(', ')} ${EXACT_LITERALS}`, [])
    // As on PostgreSQL: each statement sees what is committed, and gaps are not locked.
    await connection.run('set session transaction isolation level read committed', [])
    const [[version, packetBytes] = []] = await connection.rows('select version(), @@max_allowed_packet', [])
    connection.maxPacketBytes = Number(packetBytes)
    if (statementSeconds) await connection.run(statementLimits(String(version), statementSeconds), [])
    return connection
  } catch (error) {
    connection.destroy()
    throw error
  }
}
