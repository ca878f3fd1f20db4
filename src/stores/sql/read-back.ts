import { setKey } from '../../formats/document.ts'
import type { Field } from '../../model/model.ts'
import type { Condition, Row } from '../../query/query.ts'
import { isLeftOut, keyConditions, valueIn } from '../../query/rows.ts'
import { refusal } from '../refusals.ts'
import { markUnreadable } from '../unreadable-rows.ts'
import type { SqlColumn } from './table.ts'
import { TableWriter } from './table-writer.ts'

const ROWS_PER_QUERY = 400

/** What is known of a row after its insert. */
export interface Inserted {
  readonly row: Row
  /**
   * `returned`: the statement gave the row as stored. `stored`: it is certainly in the table, and visible.
   * `unknown`: a trigger or a rule may have moved or dropped it, or row security may hide it.
   */
  readonly state: 'returned' | 'stored' | 'unknown'
  /** A key that a rule has drawn from the table's sequence during the insert. */
  readonly drawnKey?: Row
}

/** SQL for the value that an insert gives a column which is left out, if that can be evaluated beforehand. */
const nextValueOf = ({ column }: SqlColumn) =>
  column.nextValue ?? (column.generated ? undefined : column.default)

const hasValues = (row: Row, fields: readonly Field[]) =>
  fields.length > 0 && fields.every((field) => (valueIn(row, field) ?? null) !== null)

/** Finds newly inserted rows again, for statements that cannot return them. */
export class ReadBack extends TableWriter {
  /** The keys that rows had before the insert, among those that the new rows bring. */
  readonly #takenKeys = new Set<string>()

  /** Whether the key of every row is known before its insert, once `withDefaultKeys` has run. */
  knowsKeys(rows: readonly Row[]): boolean {
    return this.table.resource.key.every(
      (field) => nextValueOf(this.table.column(field)) || rows.every((row) => !isLeftOut(row, field)),
    )
  }

  /** Evaluates the defaults of key columns beforehand, so that the rows can be found by their keys. */
  async withDefaultKeys(given: Row[]): Promise<Row[]> {
    let rows = given
    for (const field of this.table.resource.key) {
      const column = this.table.column(field)
      const sql = nextValueOf(column)
      if (sql === undefined) continue
      rows = rows.map((row) => ({ ...row }))
      const lacking = rows.filter((row) => isLeftOut(row, field))
      for (let start = 0; start < lacking.length; start += ROWS_PER_QUERY) {
        const part = lacking.slice(start, start + ROWS_PER_QUERY)
        const values = await this.connection.rows(part.map(() => `select ${sql}`).join(' union all '), [])
        for (const [at, row] of part.entries()) {
          const value = values[at]?.[0] ?? null
          if (value !== null) setKey(row, field.name, column.codec.decode(value))
        }
      }
    }
    return rows
  }

  /** A trigger may skip a row or change its key, and an older row with that key must not pass for the new one. */
  async noteTakenKeys(rows: readonly Row[]): Promise<void> {
    for (const identity of (await this.#byKey(rows)).keys()) this.#takenKeys.add(identity)
  }

  /** The rows as stored, since triggers and defaults may have changed what was sent. */
  async rows(inserted: readonly Inserted[]): Promise<Row[]> {
    const sought = inserted.filter(({ state }) => state !== 'returned').map(({ row }) => row)
    const found = sought.length > 1 ? await this.#byKey(sought) : undefined
    const { key } = this.table.resource
    const rows: Row[] = []
    for (const [index, item] of inserted.entries()) {
      const { row, state } = item
      if (state === 'returned' || key.length === 0) {
        rows.push(row)
        continue
      }
      // The database may write a key differently than it was given, which the map would miss.
      const match =
        found?.get(this.#identity(row)) ?? (hasValues(row, key) ? await this.find(row) : undefined)
      const isOlder = match !== undefined && this.#takenKeys.has(this.#identity(match))
      rows.push(match && !isOlder ? match : await this.#findMoved(item, index, isOlder))
    }
    return rows
  }

  async #findMoved({ row, state, drawnKey }: Inserted, index: number, isKeyTaken: boolean): Promise<Row> {
    const { resource } = this.table
    const blame = { resource, fields: resource.key, row: index }
    const drawn = drawnKey && (await this.find({ ...row, ...drawnKey }))
    if (drawn) return drawn
    if (state === 'unknown') {
      if (isKeyTaken) throw refusal('duplicate', blame)
      const values = resource.fields.map((field) => [field.name, valueIn(row, field) ?? null])
      return markUnreadable(Object.fromEntries(values))
    }
    for (const fields of resource.unique.filter((group) => hasValues(row, group))) {
      const where = fields.map(({ name }): Condition => ({ field: name, op: 'eq', value: row[name] }))
      const [match] = await this.select(this.table, where)
      if (match) return match
    }
    const message =
      'The database changes the key of a new row, as a trigger may, and no unique field is left to find the row by.'
    throw refusal('invalid', { ...blame, message })
  }

  async #byKey(all: readonly Row[]): Promise<Map<string, Row>> {
    const { resource } = this.table
    const keyed = all.filter((row) => hasValues(row, resource.key))
    const found = new Map<string, Row>()
    for (let start = 0; start < keyed.length; start += ROWS_PER_QUERY) {
      const rows = keyed.slice(start, start + ROWS_PER_QUERY)
      const where: Condition[] =
        resource.key.length === 1
          ? resource.key.map(({ name }) => ({ field: name, op: 'in', value: rows.map((row) => row[name]) }))
          : [{ or: rows.map((row) => ({ and: keyConditions(resource, row) })) }]
      for (const row of await this.select(this.table, where)) found.set(this.#identity(row), row)
    }
    return found
  }

  #identity(row: Row): string {
    return JSON.stringify(this.table.resource.key.map(({ name }) => row[name]))
  }
}
