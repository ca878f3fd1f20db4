import type { Join, Relation } from '../../model/model.ts'
import { cursorValue, orderOf, rowCount } from '../meaning.ts'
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
      after: query.after ? cursorValue(query.after, field) : null,
    }))
  }

  rows(selection: string): Statement {
    const source = this.#wantsRanges() ? this.#ranges() : this.#filtered()
    return this.#statement(
      this.#table.select(selection, source + this.#orderBy(this.#order) + this.#window()),
    )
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
    const source = this.#filtered(`${table.name} join ${links.name} on ${on}`)
    const order = this.#orderBy([...this.#order, { column: from, descending: false, after: null }])
    return this.#statement(
      `select ${table.selection}, ${from.read} as link from ${source}${order}${this.#window()}`,
    )
  }

  #statement(sql: string): Statement {
    return { sql, parameters: this.parameters }
  }

  #filtered(source = this.#table.name): string {
    const rows = this.#where(source)
    return this.#query.after ? `${rows} and ${this.#after(this.#order)}` : rows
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
    if (offset) {
      return ` limit ${most ?? this.tables.dialect.noLimit} offset ${this.bind(BigInt(rowCount(offset)))}`
    }
    return most === undefined ? '' : ` limit ${most}`
  }

  #beyond({ column, descending, after }: Level, orEqual = ''): string {
    return this.compared(column, column.order, (descending ? '<' : '>') + orEqual, after)
  }

  #tied({ column, after }: Level): string {
    return after === null ? `${column.nullTest} is null` : this.compared(column, column.order, '=', after)
  }

  /** True of the rows that sort after the query's `after`. */
  #after([level, ...rest]: readonly Level[]): string {
    if (!level) return NEVER
    if (level.after === null) return `${this.#tied(level)} and ${this.#after(rest)}`
    const later =
      rest.length === 0
        ? this.#beyond(level)
        : `${this.#beyond(level, '=')} and (${this.#beyond(level)} or ${this.#after(rest)})`
    return level.column.nullable ? `(${later} or ${level.column.nullTest} is null)` : later
  }

  #wantsRanges(): boolean {
    const { limit, offset, after } = this.#query
    const [first, second] = this.#order
    if (!first?.column.indexed || !second || limit === undefined || offset) return false
    return first.column.nullable || after !== undefined || this.#needsValuesFirst(first)
  }

  #needsValuesFirst({ column, descending }: Level): boolean {
    return descending && column.order.sql === column.sql && this.tables.dialect.rowsWithValues !== undefined
  }

  /**
   * No database seeks in an index for "ties, then later values, then nulls". Each of the three alone is one
   * range of it, so this takes a page from each, and the cost does not grow with the page's number.
   */
  #ranges(): string {
    const [first, ...rest] = this.#order as [Level, ...Level[]]
    const { name, columns } = this.#table
    const selection = columns.map(({ sql }) => sql).join(', ')
    const page = (source: string, order: readonly Level[]) =>
      `select * from (select ${selection} from ${source}${this.#orderBy(order, first.column)}${this.#window()}) as part`
    const pages: string[] = []
    const started = this.#query.after !== undefined
    if (started) {
      pages.push(page(`${this.#where(name)} and ${this.#tied(first)} and ${this.#after(rest)}`, rest))
    }
    if (!started || first.after !== null) {
      pages.push(page(this.#laterValues(first), this.#order))
      if (first.column.nullable) {
        pages.push(page(`${this.#where(name)} and ${first.column.order.sql} is null`, rest))
      }
    }
    return `(${pages.join(' union all ')}) as ${name}`
  }

  #laterValues(first: Level): string {
    const { name, dialect } = this.#table
    const { sql, order } = first.column
    const rows = `${this.#where(name)} and ${this.#query.after ? this.#beyond(first) : `${order.sql} is not null`}`
    if (!dialect.rowsWithValues || !this.#needsValuesFirst(first)) return rows
    const values = `select ${sql} as value from ${rows} order by ${sql} desc${this.#window()}`
    return this.#where(dialect.rowsWithValues(name, sql, values))
  }

  #where(source: string): string {
    return `${source} where ${this.all(this.#table, this.#query.where)}`
  }
}
