import type { Join, Relation } from '../../model/model.ts'
import { orderOf, rowCount, valueIn } from '../meaning.ts'
import type { Query } from '../query.ts'
import { Clauses, NEVER } from './clauses.ts'
import type { Statement } from './connection.ts'
import type { SqlColumn, SqlTable, SqlTables } from './table.ts'

interface Level {
  readonly column: SqlColumn
  readonly descending: boolean
  /** The value of the row that the page starts after. */
  readonly after: unknown
}

/** Writes one select. */
export class Select extends Clauses {
  readonly #table: SqlTable
  readonly #query: Query
  readonly #order: readonly Level[]

  constructor(tables: SqlTables, table: SqlTable, query: Query) {
    super(tables)
    this.#table = table
    this.#query = query
    this.#order = orderOf(table.resource, query.sort).map(({ field, descending }) => ({
      column: table.column(field),
      descending,
      after: (query.after && valueIn(query.after, field)) ?? null,
    }))
  }

  rows(selection: string): Statement {
    const source = this.#wantsRanges() ? this.#ranges() : this.#filtered()
    return this.#statement(`select ${selection} from ${source}${this.#orderBy(this.#order)}${this.#window()}`)
  }

  lockedRows(): Statement {
    const rows = `select ${this.#table.selection} from ${this.#filtered()}${this.#orderBy(this.#order)}`
    return this.#statement(`${rows}${this.#window()}${this.tables.dialect.lockRows}`)
  }

  /** Each row ends with the key of the row that links to it. */
  linkedRows({ remote }: Relation, through: Join, keys: unknown[]): Statement {
    const [table, links] = [this.#table, this.tables.of(through.table)]
    const from = links.column(through.from)
    const linked = this.all(links, [{ field: through.from.name, op: 'in', value: keys }])
    const on = `${links.column(through.to).sql} = ${table.column(remote).sql} and ${linked}`
    const source = `${table.name} join ${links.name} on ${on} where ${this.#conditions()}`
    const order = this.#orderBy([...this.#order, { column: from, descending: false, after: null }])
    return this.#statement(
      `select ${table.selection}, ${from.read} as link from ${source}${order}${this.#window()}`,
    )
  }

  #statement(sql: string): Statement {
    return { sql, parameters: this.parameters }
  }

  #conditions(): string {
    const where = this.all(this.#table, this.#query.where)
    return this.#query.after ? `${where} and ${this.#after(this.#order)}` : where
  }

  #filtered(): string {
    return `${this.#table.name} where ${this.#conditions()}`
  }

  #orderBy(levels: readonly Level[], notNull?: SqlColumn): string {
    let sql = ''
    for (const { column, descending } of levels) {
      const direction = descending ? ' desc' : ''
      sql += sql ? ', ' : ' order by '
      if (column.nullable && column !== notNull)
        sql += this.tables.dialect.nullsLast(column.order.sql, direction)
      else sql += column.order.sql + direction
    }
    return sql
  }

  #window(): string {
    const { limit, offset } = this.#query
    // In the text, because SQLite plans a statement anew whenever a bound limit is set.
    const most = limit === undefined ? undefined : rowCount(limit)
    if (offset)
      return ` limit ${most ?? this.tables.dialect.noLimit} offset ${this.bind(BigInt(rowCount(offset)))}`
    return most === undefined ? '' : ` limit ${most}`
  }

  #beyond({ column, descending, after }: Level, orEqual = ''): string {
    return this.compared(column, column.order, (descending ? '<' : '>') + orEqual, after)
  }

  #tied({ column, after }: Level): string {
    return after === null ? `${column.sql} is null` : this.compared(column, column.order, '=', after)
  }

  /** True of the rows that sort after the query's `after`. */
  #after([level, ...rest]: readonly Level[]): string {
    if (!level) return NEVER
    if (level.after === null) return `${this.#tied(level)} and ${this.#after(rest)}`
    const later =
      rest.length === 0
        ? this.#beyond(level)
        : `${this.#beyond(level, '=')} and (${this.#beyond(level)} or ${this.#after(rest)})`
    return level.column.nullable ? `(${later} or ${level.column.sql} is null)` : later
  }

  #wantsRanges(): boolean {
    const { limit, offset, after } = this.#query
    const first = this.#order[0]?.column
    if (!first?.indexed || this.#order.length === 1 || limit === undefined || offset) return false
    return first.nullable || after !== undefined
  }

  /**
   * No database seeks in an index for "ties, then later values, then nulls". Each of the three alone is one
   * range of it, so this takes a page from each, and the cost does not grow with the page's number.
   */
  #ranges(): string {
    const [first, ...rest] = this.#order as [Level, ...Level[]]
    const { nullable } = first.column
    const { name, columns } = this.#table
    const parts: string[] = []
    const take = (range: () => string, order: readonly Level[]) => {
      const where = `${this.all(this.#table, this.#query.where)} and ${range()}`
      const rows = `select ${columns.map((column) => column.sql).join(', ')} from ${name} where ${where}`
      parts.push(`select * from (${rows}${this.#orderBy(order, first.column)}${this.#window()}) as part`)
    }
    const started = this.#query.after !== undefined
    if (started) take(() => `${this.#tied(first)} and ${this.#after(rest)}`, rest)
    if (!started || first.after !== null) {
      take(() => (started ? this.#beyond(first) : `${first.column.order.sql} is not null`), this.#order)
      if (nullable) take(() => `${first.column.order.sql} is null`, rest)
    }
    return `(${parts.join(' union all ')}) as ${name}`
  }
}
