import pg from 'pg'
import { exactInteger, instantText, storedJson } from '../../values.ts'
import type { Parameter, ServerConnection } from '../connection.ts'
import type { Connect } from '../server-url.ts'
import type { Tls } from '../tls.ts'
import { execute, isScalar } from './execution.ts'

const { builtins, getTypeParser } = pg.types
const asText = (text: string) => text

/** The driver's own parsers round numbers and read times in the process's zone. */
const PARSERS = new Map<number, (text: string) => unknown>([
  [builtins.INT8, exactInteger],
  [builtins.DATE, asText],
  [builtins.INTERVAL, asText],
  [builtins.TIMESTAMP, instantText],
  [builtins.TIMESTAMPTZ, instantText],
  [builtins.JSON, storedJson],
  [builtins.JSONB, storedJson],
  [builtins.BYTEA, (text) => Buffer.from(text.slice(2), 'hex').toString('base64')],
])
const TEXT_ARRAY: number = 1009
// Arrays of names, decimals, dates and times.
for (const type of [1003, 1231, 1182, 1115, 1185]) PARSERS.set(type, getTypeParser(TEXT_ARRAY))

const RAW = { getTypeParser: () => asText } as pg.CustomTypesConfig
const PARSED = { getTypeParser: (type: number) => PARSERS.get(type) ?? getTypeParser(type) } as typeof RAW

function tlsOptions({ verify, files }: Tls): pg.ClientConfig['ssl'] {
  const anyHost = verify === 'identity' ? {} : { checkServerIdentity: () => undefined }
  return { ...files, ...anyHost, rejectUnauthorized: verify !== 'nothing' }
}

/** The server keeps each named statement, with its plan, for as long as the connection lives. */
const NAMED = { statements: 100, longest: 8000 }
const RESULT_TYPE_CHANGED = '0A000'

class PostgresConnection implements ServerConnection {
  alive = true
  /** Undefined behind a pooler, where the next statement may reach a server that has not seen its name. */
  #names: Map<string, string> | undefined
  /** The names of the statements that have run, and so are known to be prepared. */
  readonly #prepared = new Set<string>()
  readonly #client: pg.Client

  constructor(client: pg.Client) {
    this.#client = client
    const lost = () => {
      this.alive = false
    }
    // An error that nobody hears would end the process.
    client.on('error', lost).on('end', lost)
  }

  /** A pooler gives its clients a process number of its own making. */
  async detectPooler(): Promise<void> {
    const [backend] = (await this.rows('select pg_backend_pid()', [])).flat()
    if (Number(backend) === (this.#client as { processID?: number }).processID) this.#names = new Map()
  }

  async rows(text: string, parameters: readonly Parameter[]) {
    const known = this.#names?.get(text)
    const name = known ?? this.#newName(text)
    const values = parameters as Parameter[]
    try {
      if (known && this.#prepared.has(known) && values.every(isScalar))
        return await execute(this.#client, known, values)
      const { rows } = await this.#client.query({ name, text, values, rowMode: 'array', types: RAW })
      if (name) this.#prepared.add(name)
      return rows
    } catch (error) {
      // A migration has changed a column. The pool replaces its connections, and repeats a read.
      if (known && (error as pg.DatabaseError).code === RESULT_TYPE_CHANGED) this.destroy()
      throw error
    }
  }

  #newName(text: string): string | undefined {
    const names = this.#names
    if (!names || names.size >= NAMED.statements || text.length > NAMED.longest) return undefined
    const name = `kairos${names.size}`
    names.set(text, name)
    return name
  }

  async records(text: string, parameters: readonly Parameter[]) {
    // The extended protocol takes one statement only, so none can follow a `commit` of its own.
    const query = { text, values: parameters as Parameter[], types: PARSED, queryMode: 'extended' }
    return (await this.#client.query(query)).rows
  }

  async run(text: string, parameters: readonly Parameter[]) {
    const { rowCount, command } = await this.#client.query(text, parameters as Parameter[])
    if (text === 'commit' && command === 'ROLLBACK') {
      throw new Error(
        'Nothing was stored, because a statement of the transaction failed outside a savepoint.',
      )
    }
    return { changes: rowCount ?? 0 }
  }

  close() {
    return this.#client.end()
  }

  destroy() {
    this.alive = false
    this.#client.connection.stream.destroy()
  }
}

export const connect: Connect = async ({ url, tls, connectSeconds }, statementSeconds = 0) => {
  const client = new pg.Client({
    connectionString: url.href,
    ssl: tls && tlsOptions(tls),
    connectionTimeoutMillis: connectSeconds * 1000,
    fallback_application_name: 'kairos',
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  })
  const connection = new PostgresConnection(client)
  try {
    await client.connect()
    // Not as start-up parameters, which PgBouncer refuses.
    await client.query(
      `set timezone = 'UTC'; set datestyle = 'ISO'; set bytea_output = 'hex'; set extra_float_digits = 3;
       set standard_conforming_strings = on; set statement_timeout = ${Math.ceil(statementSeconds * 1000)}`,
    )
    await connection.detectPooler()
    return connection
  } catch (error) {
    connection.destroy()
    throw error
  }
}
