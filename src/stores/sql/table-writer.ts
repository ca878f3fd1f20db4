import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import { fieldOf, keyConditions, valueIn } from '../meaning.ts'
import type { Condition, Row } from '../query.ts'
import { refusal } from '../refusals.ts'
import { Clauses, DetachedClauses } from './clauses.ts'
import type { Connection } from './connection.ts'
import { translate, type Write } from './failures.ts'
import { selectRows } from './reader.ts'
import { Select } from './select.ts'
import type { SqlTable, SqlTables } from './table.ts'

/** Changes the rows of one table, on the connection of an open transaction. */
export class TableWriter {
  protected readonly connection: Connection
  protected readonly tables: SqlTables
  protected readonly table: SqlTable

  constructor(connection: Connection, tables: SqlTables, table: SqlTable) {
    if (table.stored.unwritable) throw refusal('read_only', { resource: table.resource })
    this.connection = connection
    this.tables = tables
    this.table = table
  }

  update(key: Row, changes: Row): Awaitable<Row | undefined> {
    const { table } = this
    const { resource } = table
    if (resource.key.length === 0) throw refusal('read_only', { resource })
    // Some keys can never be set, not even to what they are.
    const changed = Object.keys(changes)
      .map((name) => fieldOf(resource, name))
      .filter((field) => changes[field.name] !== undefined)
      .filter((field) => !resource.key.includes(field) || changes[field.name] !== key[field.name])
    if (changed.length === 0) return this.find(key)

    const clauses = new Clauses(this.tables)
    const assignments = changed.map((field) => {
      const column = table.column(field)
      return `${column.name} = ${clauses.bind(table.encode(column, changes[field.name]))}`
    })
    const sql = `update${table.onConflict} ${table.name} set ${assignments.join(', ')} where ${clauses.all(table, keyConditions(resource, key))}`
    const after = { ...key, ...Object.fromEntries(changed.map(({ name }) => [name, changes[name]])) }
    const write = (): Awaitable<Row | undefined> => {
      if (table.dialect.insert.returning) {
        const statement = { sql: `${sql} returning ${table.selection}`, parameters: clauses.parameters }
        return andThen(selectRows(this.connection, table, statement), ([row]) => row)
      }
      return andThen(this.connection.run(sql, clauses.parameters), (outcome) =>
        outcome.changes > 0 ? this.find(after) : undefined,
      )
    }
    // Only a new key can break the foreign keys that point here.
    const movesKey = changed.some((field) => resource.key.includes(field)) && !changed.some(({ ref }) => ref)
    return orElse(write, (error) =>
      this.refuse(error, { reference: movesKey ? 'in_use' : 'missing_ref' }, changes),
    )
  }

  delete(where: Condition[]): Awaitable<number> {
    const clauses = new DetachedClauses(this.tables)
    const sql = `delete from ${this.table.name} where ${clauses.all(this.table, where)}`
    return orElse(
      () => andThen(this.connection.run(sql, clauses.parameters), ({ changes }) => changes),
      (error) => this.refuse(error, { reference: 'in_use' }),
    )
  }

  protected find(key: Row): Awaitable<Row | undefined> {
    return andThen(this.select(this.table, keyConditions(this.table.resource, key)), ([row]) => row)
  }

  protected select(table: SqlTable, where: Condition[]): Awaitable<Row[]> {
    const statement = new Select(this.tables, table, { where, sort: [] }).rows(table.selection)
    return selectRows(this.connection, table, statement)
  }

  /** Throws what `error` stands for. Where the database does not say which `ref` of `row` dangles, finds out. */
  protected refuse(error: unknown, write: Omit<Write, 'table'>, row?: Row): Awaitable<never> {
    const { table } = this
    const refused = translate(error, table.dialect, { table, ...write })
    const failure = table.dialect.explain(error)
    if (!row || failure?.kind !== 'reference' || failure.constraint !== undefined) throw refused
    return this.#findDanglingRef(row, write.row, error).then((blamed) => Promise.reject(blamed ?? refused))
  }

  async #findDanglingRef(row: Row, index: number | undefined, cause: unknown) {
    const { resource } = this.table
    for (const field of resource.fields) {
      const [value, target] = [valueIn(row, field) ?? null, field.ref?.target]
      if (value === null || !target?.key[0] || !this.tables.has(target)) continue
      if (target === resource && value === valueIn(row, target.key[0])) continue
      const found = await this.select(this.tables.of(target), [
        { field: target.key[0].name, op: 'eq', value },
      ])
      if (found.length === 0) return refusal('missing_ref', { resource, fields: [field], row: index, cause })
    }
    return undefined
  }
}
