import pg from 'pg'
import { exactInteger, instantText, storedJson } from '../../../query/values.ts'
import type { Parameter, ServerConnection } from '../connection.ts'
import { execute, isScalar } from './execution.ts'
import type { PoolerClient } from './pooler.ts'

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

/** The server keeps each named statement, with its plan, for as long as the connection lives. */
const MAX_PREPARED = { statements: 100, length: 8000 }
const READ_ONLY_TRANSACTION = '25006'

/** The code alone means any unsupported feature, and the message depends on the server's language. */
const isStalePlan = ({ code, routine }: pg.DatabaseError) =>
  code === '0A000' && routine === 'RevalidateCachedQuery'

export class PostgresConnection implements ServerConnection {
  alive = true
  /** Undefined behind a pooler, where the next statement may reach a server connection that lacks its name. */
  readonly #names: Map<string, string> | undefined
  /** The names of the statements that have run, and so are known to be prepared. */
  readonly #prepared = new Set<string>()
  readonly #client: pg.Client
  readonly #sender: { query(query: pg.QueryConfig): Promise<pg.QueryResult> }

  constructor(client: pg.Client, pooler?: PoolerClient) {
    this.#client = client
    this.#sender = pooler ?? client
    this.#names = pooler ? undefined : new Map()
    const lost = () => {
      this.alive = false
    }
    // An `error` event without a listener would crash the process.
    client.on('error', lost).on('end', lost)
  }

  async rows(text: string, parameters: readonly Parameter[]) {
    const known = this.#names?.get(text)
    const name = known ?? this.#newName(text)
    const values = parameters as Parameter[]
    try {
      if (known && this.#prepared.has(known) && values.every(isScalar))
        return await execute(this.#client, known, values)
      const query = { name, text, values, rowMode: 'array', types: RAW }
      const { rows } = await this.#sender.query(query)
      if (name) this.#prepared.add(name)
      return rows
    } catch (error) {
      // A migration has changed a column. The pool replaces its connections, and repeats a read.
      if (known && isStalePlan(error as pg.DatabaseError)) this.destroy()
      throw error
    }
  }

  #newName(text: string): string | undefined {
    const names = this.#names
    if (!names || names.size >= MAX_PREPARED.statements || text.length > MAX_PREPARED.length) return undefined
    const name = `kairos${names.size}`
    names.set(text, name)
    return name
  }

  async records(text: string, parameters: readonly Parameter[]) {
    // The extended protocol takes one statement only, so none can follow a `commit` of its own.
    const query = { text, values: parameters as Parameter[], types: PARSED, queryMode: 'extended' }
    return (await this.#sender.query(query)).rows
  }

  async run(text: string, parameters: readonly Parameter[]) {
    const { rowCount, command } = await this.#sender.query({ text, values: parameters as Parameter[] })
    if (text === 'commit' && command === 'ROLLBACK') {
      throw new Error(
        'Nothing was stored, because a statement of the transaction failed outside a savepoint.',
      )
    }
    return { changes: rowCount ?? 0 }
  }

  isReadOnlyError(error: unknown) {
    return (error as pg.DatabaseError).code === READ_ONLY_TRANSACTION
  }

  close() {
    return this.#client.end()
  }

  destroy() {
    this.alive = false
    this.#client.connection.stream.destroy()
  }
}
