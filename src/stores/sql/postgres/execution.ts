import type pg from 'pg'
import type { Parameter } from '../connection.ts'

type Rows = (string | null)[][]

/** Lists and bytes need the driver's own encoding. */
export const isScalar = (value: Parameter): boolean => value === null || typeof value !== 'object'

/**
 * Runs a statement that the connection has prepared, and gives its rows as the server's own text. The driver's
 * `query` would have the columns described, and look up their parsers, each time. This is a `Submittable`,
 * as pg-cursor is. The driver does not document the `handle…` methods, so its version is pinned, and
 * test/connections/pg-internals.test.ts checks them.
 */
class Execution implements pg.Submittable {
  /** The driver wraps this where the URL has a `query_timeout`. */
  callback: (error: unknown, rows: Rows) => void
  readonly #statement: string
  readonly #values: (string | null)[]
  readonly #rows: Rows = []

  constructor(statement: string, scalars: readonly Parameter[], callback: Execution['callback']) {
    this.#statement = statement
    this.#values = scalars.map((value) => (value === null ? null : String(value)))
    this.callback = callback
  }

  submit(connection: pg.Connection): void {
    connection.stream.cork()
    connection.bind({ statement: this.#statement, values: this.#values }, true)
    connection.execute(null, true)
    connection.sync()
    connection.stream.uncork()
  }

  handleDataRow({ fields }: { fields: Rows[number] }): void {
    this.#rows.push(fields)
  }

  handleCommandComplete(): void {}

  handleError(error: unknown): void {
    this.callback(error, [])
  }

  handleReadyForQuery(): void {
    this.callback(undefined, this.#rows)
  }
}

export function execute(client: pg.Client, statement: string, scalars: readonly Parameter[]): Promise<Rows> {
  return new Promise((resolve, reject) => {
    client.query(new Execution(statement, scalars, (error, rows) => (error ? reject(error) : resolve(rows))))
  })
}
