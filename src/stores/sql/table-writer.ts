import { type Awaitable, andThen, inTurn, orElse } from '../../controller/awaitable.ts'
import { lowerQuery, lowerWhere } from '../../query/lower.ts'
import type { Condition, Row } from '../../query/query.ts'
import { fieldOf, keyConditions, valueIn } from '../../query/rows.ts'
import { firstColumn } from '../reader.ts'
import { refusal } from '../refusals.ts'
import { Compiler, DeleteCompiler } from './compiler.ts'
import type { Connection } from './connection.ts'
import { translate, type Write } from './failures.ts'
import { runSelect } from './reader.ts'
import { SelectCompiler } from './select.ts'
import type { SqlTable, SqlTables } from './table.ts'

const DENIED_BY_POLICY = 'A row security policy of the database does not allow this.'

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
    return andThen(this.prepareCodecs(), () => this.#update(key, changes))
  }

  #update(key: Row, changes: Row): Awaitable<Row | undefined> {
    const { table } = this
    const { resource } = table
    if (resource.key.length === 0) throw refusal('read_only', { resource })
    // Some keys can never be set, not even to what they are.
    const changed = Object.keys(changes)
      .map((name) => fieldOf(resource, name))
      .filter((field) => changes[field.name] !== undefined)
      .filter((field) => !resource.key.includes(field) || changes[field.name] !== key[field.name])
    if (changed.length === 0) return this.find(key)

    const alias = { resource }
    const where = lowerWhere(alias, keyConditions(resource, key))
    const compiler = new Compiler(this.tables, alias, where)
    const assignments = changed.map((field) => {
      const column = table.column(field)
      return `${column.name} = ${compiler.bind(table.encode(column, changes[field.name]))}`
    })
    const tail = ` set ${assignments.join(', ')} where ${compiler.predicate(where)}`
    const { sql, parameters } = compiler.statement(`update${table.onConflict}`, table.name, tail)
    const after = { ...key, ...Object.fromEntries(changed.map(({ name }) => [name, changes[name]])) }
    const write = (): Awaitable<Row | undefined> => {
      if (table.dialect.insert.returning && !table.stored.rules) {
        const updated = this.connection.rows(`${sql} returning ${table.selection}`, parameters)
        return andThen(updated, ([row]) => row && table.decode(row))
      }
      return andThen(this.connection.run(sql, parameters), (outcome) =>
        outcome.changes > 0 ? this.find(after) : undefined,
      )
    }
    const reference = this.tables.isReferenced(resource, changed) ? 'in_use' : 'missing_ref'
    return andThen(
      orElse(write, (error) => this.refuse(error, { reference }, changes)),
      (row) => row ?? this.#afterSkippedUpdate(key),
    )
  }

  /** An update that matches no row does not prove that there is none, if the database may intercept it. */
  #afterSkippedUpdate(key: Row): Awaitable<Row | undefined> {
    const { resource, stored } = this.table
    if (!stored.rowSecurity && !stored.rules && !stored.triggers?.includes('update')) return undefined
    return andThen(this.find(key), (row) => {
      if (row && stored.rowSecurity) throw refusal('read_only', { resource, message: DENIED_BY_POLICY })
      return row
    })
  }

  delete(where: Condition[]): Awaitable<number> {
    const { resource, stored, name } = this.table
    const alias = { resource }
    const predicate = lowerWhere(alias, where)
    const compiler = new DeleteCompiler(this.tables, alias, predicate)
    const { sql, parameters } = compiler.statement(
      'delete from',
      name,
      ` where ${compiler.predicate(predicate)}`,
    )
    const deleted = orElse(
      () => andThen(this.connection.run(sql, parameters), ({ changes }) => changes),
      (error) => this.refuse(error, { reference: 'in_use' }),
    )
    if (!stored.rowSecurity) return deleted
    // A policy hides rows from a delete without any error.
    return andThen(deleted, async (count) => {
      const [survivor] = await this.select(this.table, where, 1)
      if (survivor) throw refusal('read_only', { resource, message: DENIED_BY_POLICY })
      return count
    })
  }

  protected prepareCodecs(): Awaitable<void> {
    return inTurn(this.table.prepared, ({ codec }) => codec.prepare?.(this.connection))
  }

  protected find(key: Row): Awaitable<Row | undefined> {
    return andThen(this.select(this.table, keyConditions(this.table.resource, key)), ([row]) => row)
  }

  protected select(table: SqlTable, where: Condition[], limit?: number): Awaitable<Row[]> {
    const select = lowerQuery(table.resource, { where, sort: [], limit })
    return andThen(runSelect(this.connection, new SelectCompiler(this.tables, select).compile()), firstColumn)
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
      const [value, ref] = [valueIn(row, field) ?? null, field.ref]
      if (value === null || !ref || !this.tables.has(ref.target)) continue
      if (ref.target === resource && value === valueIn(row, ref.field)) continue
      const found = await this.select(this.tables.of(ref.target), [
        { field: ref.field.name, op: 'eq', value },
      ])
      if (found.length === 0) return refusal('missing_ref', { resource, fields: [field], row: index, cause })
    }
    return undefined
  }
}
