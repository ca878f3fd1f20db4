import { type Awaitable, andThen, inTurn, orElse } from '../../controller/awaitable.ts'
import type { Field } from '../../model/model.ts'
import { isLeftOut, keyConditions } from '../meaning.ts'
import type { Row } from '../query.ts'
import { blamesRow } from '../store-error.ts'
import { type Batch, batchesOf, halves } from './batches.ts'
import type { Outcome, Parameter } from './connection.ts'
import { translate } from './failures.ts'
import { withoutForwardRefs } from './forward-refs.ts'
import { selectRows } from './reader.ts'
import type { SqlColumn } from './table.ts'
import { TableWriter } from './table-writer.ts'

const ROWS_PER_LOOKUP = 500

/** One call of `insert` or `load`. */
export class Insertion extends TableWriter {
  #rows: Row[] = []
  #readsBack = false
  /** As far as they are known: with their keys, or as stored. */
  readonly #written: Row[] = []
  #last: { columns: readonly SqlColumn[]; rows: number; sql: string } | undefined

  /** Gives the rows as stored, if `readBack` asks for them. */
  async run(given: Row[], readBack: boolean): Promise<Row[]> {
    const { resource, dialect } = this.table
    const { rows, postponed } = withoutForwardRefs(resource, given)
    this.#readsBack = readBack || postponed.size > 0
    const needsKeys = this.#readsBack && !dialect.insert.returning
    this.#rows = needsKeys && resource.key.some(this.#hasDefault) ? await this.#withDefaultKeys(rows) : rows
    await inTurn(batchesOf(this.table, this.#rows, !readBack), (batch) => this.#insert(batch))
    const stored = needsKeys ? await this.#readBack() : this.#written
    for (const [index, changes] of postponed) {
      stored[index] = (await this.update(stored[index] as Row, changes)) as Row
    }
    return stored
  }

  readonly #hasDefault = (field: Field) => {
    const { column } = this.table.column(field)
    return column.generated === undefined && column.default !== undefined
  }

  /** With no `returning`, a row can only be found again by a key that is known beforehand. */
  async #withDefaultKeys(given: Row[]): Promise<Row[]> {
    const rows = given.map((row) => ({ ...row }))
    for (const field of this.table.resource.key.filter(this.#hasDefault)) {
      const { column, codec } = this.table.column(field)
      for (const row of rows.filter((row) => isLeftOut(row, field))) {
        const [value] = (await this.connection.rows(`select ${column.default}`, [])).flat()
        Object.defineProperty(row, field.name, { value: codec.decode(value), enumerable: true })
      }
    }
    return rows
  }

  #insert(batch: Batch): Awaitable<void> {
    if (batch.values.length > 1) return this.#insertMany(batch)
    return orElse(
      () => this.#execute(batch),
      (error) => this.refuse(error, { reference: 'missing_ref', row: batch.start }, this.#rows[batch.start]),
    )
  }

  /** No database says which row it refused, so a batch that fails is halved until one row is left. */
  async #insertMany(batch: Batch): Promise<void> {
    await this.connection.run('savepoint batch', [])
    try {
      await this.#execute(batch)
    } catch (error) {
      if (!blamesRow(translate(error, this.table.dialect))) throw error
      // The savepoint is gone where the constraint has undone the whole transaction.
      await orElse(
        () => this.connection.run('rollback to savepoint batch', []),
        () => this.refuse(error, { reference: 'missing_ref' }),
      )
      await this.connection.run('release savepoint batch', [])
      return inTurn(halves(batch), (half) => this.#insert(half))
    }
    await this.connection.run('release savepoint batch', [])
  }

  #execute(batch: Batch): Awaitable<void> {
    const { table, connection } = this
    const sql = this.#sql(batch)
    const parameters = ([] as Parameter[]).concat(...batch.values)
    const done =
      this.#readsBack && table.dialect.insert.returning
        ? andThen(
            selectRows(connection, table, { sql: `${sql} returning ${table.selection}`, parameters }),
            (rows) => this.#keep(batch, rows),
          )
        : andThen(connection.run(sql, parameters), (outcome) => {
            if (this.#readsBack) this.#keep(batch, this.#withCounters(batch, outcome))
          })
    return table.dialect.insert.advanceCounter ? andThen(done, () => this.#advanceCounters(batch)) : done
  }

  #keep({ start, values }: Batch, rows: Row[]): void {
    // A trigger may have sent a row elsewhere.
    for (let at = 0; at < values.length; at++) {
      this.#written[start + at] = (rows.length === values.length ? rows[at] : this.#rows[start + at]) as Row
    }
  }

  #sql({ columns, values }: Batch): string {
    if (this.#last?.columns === columns && this.#last.rows === values.length) return this.#last.sql
    const { name, dialect, onConflict } = this.table
    const start = `insert${onConflict} into ${name}`
    if (columns.length === 0) return `${start} ${dialect.insert.defaults}`
    let position = 0
    const tuples = values.map(() => `(${columns.map(() => dialect.placeholder(++position)).join(', ')})`)
    const names = columns.map((column) => column.name).join(', ')
    const sql = `${start} (${names})${dialect.insert.beforeValues} values ${tuples.join(', ')}`
    this.#last = { columns, rows: values.length, sql }
    return sql
  }

  /** One statement's rows get their numbers at one go, so these follow each other. */
  #withCounters({ columns, start, values }: Batch, { firstId = 0 }: Outcome): Row[] {
    const rows = this.#rows.slice(start, start + values.length)
    const counter = this.table.columns.find(
      (it) => it.column.generated === 'counter' && !columns.includes(it),
    )
    if (!counter) return rows
    const idAt = (at: number) => BigInt(firstId) + BigInt(at * this.table.dialect.insert.counterStep)
    return rows.map((row, at) => ({ ...row, [counter.field.name]: counter.codec.decode(idAt(at)) }))
  }

  #advanceCounters({ columns, values }: Batch): Awaitable<void> {
    const { name, dialect } = this.table
    return inTurn(columns, ({ column }, at) => {
      if (column.generated !== 'counter') return undefined
      let highest = 0n
      for (const row of values) {
        const given = BigInt(String(row[at] ?? 0))
        if (given > highest) highest = given
      }
      return dialect.insert.advanceCounter?.(this.connection, name, column.name, highest)
    })
  }

  /** Triggers and defaults may have changed what was sent. */
  async #readBack(): Promise<Row[]> {
    const { resource } = this.table
    const written = this.#written
    if (resource.key.length === 0) return written
    const identity = (row: Row) => JSON.stringify(resource.key.map(({ name }) => row[name]))
    const found = new Map<string, Row>()
    for (let start = 0; written.length > 1 && start < written.length; start += ROWS_PER_LOOKUP) {
      const rows = written.slice(start, start + ROWS_PER_LOOKUP)
      const where =
        resource.key.length === 1
          ? resource.key.map(({ name }) => ({
              field: name,
              op: 'in' as const,
              value: rows.map((row) => row[name]),
            }))
          : [{ or: rows.map((row) => ({ and: keyConditions(resource, row) })) }]
      for (const row of await this.select(this.table, where)) found.set(identity(row), row)
    }
    const stored: Row[] = []
    for (const row of written) {
      // The database may spell a key otherwise than it was given.
      const match = found.get(identity(row)) ?? (await this.find(row))
      if (!match) {
        throw new Error(
          `A new row of "${resource.name}" cannot be found by its key. Does a trigger set that?`,
        )
      }
      stored.push(match)
    }
    return stored
  }
}
