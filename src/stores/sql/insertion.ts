import { type Awaitable, andThen, inTurn, orElse } from '../../controller/awaitable.ts'
import { setKey } from '../../formats/document.ts'
import type { Row } from '../../query/query.ts'
import { isLeftOut } from '../../query/rows.ts'
import { blamesRow } from '../store-error.ts'
import { type Batch, batchesOf, halves } from './batches.ts'
import type { Outcome, Parameter } from './connection.ts'
import { translate } from './failures.ts'
import { withoutForwardRefs } from './forward-refs.ts'
import { type Inserted, ReadBack } from './read-back.ts'
import type { SqlColumn } from './table.ts'
import { TableWriter } from './table-writer.ts'

/** One call of `insert` or `bulkInsert`. */
export class Insertion extends TableWriter {
  #given: Row[] = []
  /** The rows to insert, with the defaults that Kairos has evaluated. */
  #rows: Row[] = []
  #readsBack = false
  #returning = false
  /** The key column whose sequence a rule may draw from, in place of the key that it is given. */
  #watchedCounter: SqlColumn | undefined
  readonly #inserted: Inserted[] = []
  #last: { columns: readonly SqlColumn[]; rows: number; sql: string } | undefined

  /** Gives the rows as stored, if `readBack` asks for them. */
  async run(given: Row[], readBack: boolean): Promise<Row[]> {
    const { table } = this
    const { rows, postponed } = withoutForwardRefs(table.resource, given)
    this.#given = rows
    this.#rows = table.prepared.length > 0 ? await this.#withCodecDefaults(rows) : rows
    this.#readsBack = readBack || postponed.size > 0
    const finder = new ReadBack(this.connection, this.tables, table)
    const maxRows = this.#readsBack ? await this.#prepareReadBack(finder) : table.dialect.insert.maxRows
    await inTurn(batchesOf(table, this.#rows, !readBack, maxRows), (batch) => this.#insert(batch))
    const stored = await finder.rows(this.#inserted)
    for (const [index, changes] of postponed) {
      const row = stored[index] as Row
      stored[index] = (await this.update(row, changes)) ?? row
    }
    return stored
  }

  async #withCodecDefaults(given: Row[]): Promise<Row[]> {
    await this.prepareCodecs()
    const rows = given.map((row) => ({ ...row }))
    for (const { field, codec } of this.table.prepared) {
      const value = codec.defaultValue?.()
      if (value === undefined) continue
      for (const row of rows) if (isLeftOut(row, field)) setKey(row, field.name, value)
    }
    return rows
  }

  /** Chooses how the stored rows will be found, and gives the number of rows that one statement may insert. */
  async #prepareReadBack(finder: ReadBack): Promise<number> {
    const { stored, resource, dialect } = this.table
    const { returning, returningAfterTriggers = false, maxRows } = dialect.insert
    const hasTrigger = stored.triggers?.includes('insert') ?? false
    const isIntercepted = hasTrigger || stored.rules === true
    // With `returning`, the insert of a row that no policy lets this account read would fail.
    const mayBeHidden = stored.rowSecurity && !hasTrigger && finder.knowsKeys(this.#rows)
    this.#returning = returning ? !stored.rules && !mayBeHidden : hasTrigger && returningAfterTriggers
    if (isIntercepted) await finder.noteTakenKeys(this.#rows)
    if (isIntercepted || !this.#returning) this.#rows = await finder.withDefaultKeys(this.#rows)
    if (stored.rules) {
      this.#watchedCounter = resource.key
        .map((field) => this.table.column(field))
        .find(({ column }) => column.generated === 'counter' && column.nextValue)
    }
    // Without `returning`, only a statement with one row tells what became of that row.
    return isIntercepted && !this.#returning ? 1 : maxRows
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
      const refuse = () => this.refuse(error, { reference: 'missing_ref' })
      if (!blamesRow(translate(error, this.table.dialect))) return refuse()
      // The savepoint is gone where the constraint has undone the whole transaction.
      await orElse(() => this.connection.run('rollback to savepoint batch', []), refuse)
      await this.connection.run('release savepoint batch', [])
      return inTurn(halves(batch), (half) => this.#insert(half))
    }
    await this.connection.run('release savepoint batch', [])
  }

  #execute(batch: Batch): Awaitable<void> {
    const { table, connection } = this
    const sql = this.#sql(batch)
    const parameters = ([] as Parameter[]).concat(...batch.values)
    const run = () => {
      if (!this.#returning) {
        return andThen(connection.run(sql, parameters), (outcome) => {
          if (this.#readsBack) this.#keepSent(batch, outcome)
        })
      }
      return andThen(connection.rows(`${sql} returning ${table.selection}`, parameters), (returned) => {
        const rows = returned.map((row) => table.decode(row))
        this.#keepReturned(batch, rows)
      })
    }
    const done = this.#watchedCounter ? this.#watchCounter(this.#watchedCounter, batch.start, run) : run()
    return table.dialect.insert.advanceCounter ? andThen(done, () => this.#advanceCounters(batch)) : done
  }

  /** Notes the last number that `insert` draws from a PostgreSQL sequence, if it draws any. */
  async #watchCounter({ field, column, codec }: SqlColumn, index: number, insert: () => Awaitable<void>) {
    const read = async (sql?: string) => (await this.connection.rows(`select ${sql}`, []))[0]?.[0]
    const current = column.nextValue?.replace('nextval', 'currval')
    // `currval` fails until the connection has drawn a number, which it has for a key that was left out.
    const before = await read(isLeftOut(this.#given[index] as Row, field) ? current : column.nextValue)
    await insert()
    const after = await read(current)
    if (after === before) return
    const drawnKey = { [field.name]: codec.decode(after) }
    this.#inserted[index] = { ...(this.#inserted[index] as Inserted), drawnKey }
  }

  #keepReturned({ start, values }: Batch, rows: Row[]): void {
    // A trigger that redirects a row returns nothing for it.
    const isComplete = rows.length === values.length
    for (let at = 0; at < values.length; at++) {
      this.#inserted[start + at] = isComplete
        ? { row: rows[at] as Row, state: 'returned' }
        : { row: this.#rows[start + at] as Row, state: 'unknown' }
    }
  }

  /** The rows of one statement get consecutive numbers from a counter. */
  #keepSent({ columns, start, values }: Batch, { changes, firstId }: Outcome): void {
    const { stored, dialect } = this.table
    const isStored = changes >= values.length && !stored.rules && !stored.rowSecurity
    const counter = this.table.columns.find(
      (it) => it.column.generated === 'counter' && !columns.includes(it),
    )
    for (let at = 0; at < values.length; at++) {
      let row = this.#rows[start + at] as Row
      if (counter && isStored && firstId !== undefined) {
        const id = BigInt(firstId) + BigInt(at * dialect.insert.counterStep)
        row = { ...row }
        setKey(row, counter.field.name, counter.codec.decode(id))
      }
      this.#inserted[start + at] = { row, state: isStored ? 'stored' : 'unknown' }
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

  #advanceCounters({ columns, start, values }: Batch): Awaitable<void> {
    const { name, dialect } = this.table
    return inTurn(columns, ({ field, column }, at) => {
      if (column.generated !== 'counter') return undefined
      // Numbers that Kairos drew from the counter itself cannot be ahead of it.
      const given = this.#given.slice(start, start + values.length)
      if (given.every((row) => isLeftOut(row, field))) return undefined
      let highest = 0n
      for (const row of values) {
        const id = BigInt(String(row[at] ?? 0))
        if (id > highest) highest = id
      }
      return dialect.insert.advanceCounter?.(this.connection, name, column.name, highest)
    })
  }
}
