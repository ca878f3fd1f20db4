import type { Awaitable } from '../controller/awaitable.ts'
import { isMap } from '../formats/document.ts'
import type { Resource } from '../model/model.ts'
import { asHttpError } from '../pipeline/errors.ts'
import type { Exchange } from '../pipeline/exchange.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { Db, DbResource } from '../pipeline/types.ts'
import type { Row } from '../query/query.ts'
import type { Reader, Transaction } from '../stores/store.ts'
import { markOrigin } from './access/visibility.ts'
import { keyConditions, noSuchRow } from './address.ts'
import { insertRow, updateRow, validateRow } from './rows/writes.ts'

/** Runs a listener's calls one after another, since a transaction can do only one thing at a time. */
class Calls {
  readonly #exchange: Exchange

  constructor(exchange: Exchange) {
    this.#exchange = exchange
  }

  read<Result>(run: (reader: Reader) => Awaitable<Result>): Promise<Result> {
    const { reader } = this.#exchange
    return this.#enqueue(() => run(reader))
  }

  /** Runs in a savepoint, so that a listener can catch a refusal and go on. */
  write<Result>(run: (transaction: Transaction) => Awaitable<Result>): Promise<Result> {
    // The transaction is read now, so that a call which nobody awaits cannot be stored after a rollback.
    const { transaction } = this.#exchange
    return this.#enqueue(() =>
      transaction ? transaction.savepoint(() => run(transaction)) : this.#exchange.writeSeparately(run),
    )
  }

  #enqueue<Result>(run: () => Awaitable<Result>): Promise<Result> {
    const earlier = this.#exchange.dbCalls ?? Promise.resolve()
    const result = earlier.then(run).catch((error) => Promise.reject(asHttpError(error)))
    this.#exchange.dbCalls = result.catch(() => {})
    return result
  }
}

function rowsOf(resource: Resource, exchange: Exchange, calls: Calls): DbResource {
  const byKey = (key: unknown) => ({ where: keyConditions(resource, key), sort: [] })
  const write = <Result>(run: (transaction: Transaction) => Awaitable<Result>) =>
    resource.source || resource.key.length === 0
      ? Promise.reject(new TypeError(`The rows of "${resource.name}" cannot be written.`))
      : calls.write(run)
  return {
    async list({ where = [], sort = [], ...page } = {}) {
      if (!Array.isArray(where))
        throw new TypeError("where is a list, such as [{ field: 'id', op: 'eq', value: 1 }].")
      const rows = await calls.read((reader) => reader.select(resource, { where, sort, ...page }))
      return rows.map((row) => markOrigin(resource, row))
    },
    async get(key) {
      // Inside a write the row is locked, so what a listener decides by it is still true at the commit.
      const { transaction } = exchange
      const query = byKey(key)
      const [row] = await calls.read(
        (reader) => transaction?.selectForUpdate(resource, query) ?? reader.select(resource, query),
      )
      return markOrigin(resource, row) ?? null
    },
    create: (data) =>
      write(async (transaction) =>
        markOrigin(resource, await insertRow(transaction, resource, validateRow(resource, data))),
      ),
    update: (key, changes) =>
      write(async (transaction) => {
        const [previous] = await transaction.selectForUpdate(resource, byKey(key))
        if (!previous) throw noSuchRow(resource)
        const given = isMap(changes) && Object.entries(changes).filter(([, value]) => value !== undefined)
        const row = validateRow(
          resource,
          given ? { ...previous, ...Object.fromEntries(given) } : changes,
          previous,
        )
        return markOrigin(resource, await updateRow(transaction, resource, previous, row))
      }),
    delete: (key) => write(async (transaction) => (await transaction.delete(resource, byKey(key).where)) > 0),
  }
}

/** What listeners get as `event.db`. */
export function createDb({ exchange }: RequestEvent): Db {
  const calls = new Calls(exchange)
  return {
    resource: (name) => rowsOf(exchange.service.endpointOf(name).resource as Resource, exchange, calls),
    sql(strings, ...values) {
      if (!Array.isArray(strings?.raw)) {
        throw new TypeError('sql is a tagged template: write db.sql`select …`, with no parentheses.')
      }
      const run = (reader: Reader): Awaitable<Row[]> => reader.sql(strings, values)
      return exchange.transaction ? calls.write(run) : calls.read(run)
    },
  }
}
