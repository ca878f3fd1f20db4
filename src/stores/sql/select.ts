import { cardinalityOf } from '../../query/cardinality.ts'
import type { Expression, Select, WholeRow } from '../../query/tree.ts'
import { canonical } from '../../query/values.ts'
import { refusal } from '../refusals.ts'
import { ALWAYS, Compiler, joinClauses, NEVER } from './compiler.ts'
import type { Statement } from './connection.ts'
import type { Operand } from './operand.ts'
import { columnName, type SqlTables, selectionOf } from './table.ts'

interface Level {
  readonly operand: Operand
  readonly descending: boolean
  /** The value of the row that the page starts after. */
  readonly after: unknown
}

/** A select, and how to read one of its results. */
export interface CompiledSelect {
  readonly statement: Statement
  decode(stored: readonly unknown[]): unknown[]
}

/** A cursor's value is not held to its type, because it may be whatever another program has stored in the column. */
function checkedCursor(by: Expression, { type }: Operand, value: unknown): unknown {
  const isPlain = value === null || typeof value === 'string' || Number.isFinite(value)
  if (isPlain || canonical(type, value) !== undefined) return value
  throw refusal('invalid', { fields: by.kind === 'field' ? [by.field] : undefined })
}

/** Writes one select. */
export class SelectCompiler extends Compiler {
  readonly #select: Select
  readonly #joins: string
  readonly #where: string
  readonly #order: readonly Level[]
  /** The nodes that a derived table has already worked out. */
  readonly #materialized = new Map<Expression, Operand>()

  constructor(tables: SqlTables, select: Select) {
    const { from, joins, where, orderBy, after } = select
    super(tables, from, where)
    this.#select = select
    this.#joins = joins ? joinClauses(this.join(joins, () => cardinalityOf(from, where))) : ''
    this.#where = this.predicate(where)
    this.#order = orderBy.map(({ by, descending }, level) => {
      const operand = this.operand(by)
      return { operand, descending, after: after ? checkedCursor(by, operand, after[level]) : null }
    })
  }

  /** With `lock`, no other transaction can change the rows until this one ends. */
  compile(lock = false): CompiledSelect {
    const { columns, groupBy } = this.#select
    const [first] = columns
    // This is by far the most common select, and its list of columns is always the same string.
    if (columns.length === 1 && first?.kind === 'row') {
      const table = this.tableOf(first.alias)
      return { statement: this.selecting(table.selection, lock), decode: (stored) => [table.decode(stored)] }
    }
    const source = groupBy && this.#groupSource(groupBy)
    const reads: string[] = []
    const decoders = columns.map((column) => this.#column(column, reads))
    const statement = source ? this.#grouped(source, reads) : this.selecting(selectionOf(reads), lock)
    return { statement, decode: (stored) => decoders.map((decode) => decode(stored)) }
  }

  /** The statement with this SQL in place of the select's own columns. */
  selecting(selection: string, lock = false): Statement {
    const source = !lock && this.#wantsRanges() ? this.#ranges() : this.#filtered()
    const end = this.#window() + (lock ? this.tables.dialect.lockRows : '')
    return this.statement('select', selection, ` from ${source}${this.#orderBy(this.#order)}${end}`)
  }

  protected override operand(node: Expression): Operand {
    return this.#materialized.get(node) ?? super.operand(node)
  }

  /** Adds what a column needs to `reads`, and returns the function that decodes it. */
  #column(column: Expression | WholeRow, reads: string[]): (stored: readonly unknown[]) => unknown {
    const at = reads.length
    if (column.kind === 'row') {
      const table = this.tableOf(column.alias)
      reads.push(...table.columns.map(({ read }) => read))
      return (stored) => table.decode(stored, at)
    }
    const { read, codec } = this.operand(column)
    reads.push(read)
    return (stored) => (stored[at] === null ? null : codec.decode(stored[at]))
  }

  /** The rows to be grouped, as what follows `from`. */
  #groupSource(groupBy: readonly Expression[]): string {
    const { columns, orderBy } = this.#select
    const { computing, noLimit } = this.tables.dialect
    if (!computing.materializesGroupKeys || groupBy.every(({ kind }) => kind === 'field'))
      return this.#filtered()
    const aggregated = [...columns, ...orderBy.map(({ by }) => by)].flatMap((node) =>
      node.kind === 'aggregate' && node.operand ? node.operand : [],
    )
    const selection = [...new Set([...groupBy, ...aggregated])].map((node, at) => {
      const operand = this.operand(node)
      this.#materialized.set(node, operand.from(`grouped._g${at}`))
      return `${operand.sql} as _g${at}`
    })
    // The limit keeps the database from merging the derived table back into its query.
    return `(select ${selection.join(', ')} from ${this.#filtered()} limit ${noLimit}) as grouped`
  }

  /** Groups and sorts by position, because a database may not recognize an expression that is written twice. */
  #grouped(source: string, reads: string[]): Statement {
    const { columns, orderBy, groupBy = [] } = this.#select
    const { dialect } = this.tables
    const keys = groupBy.map((key) => reads.push(this.operand(key).order.sql))
    const shown = columns.flatMap((column, at) => (column.kind === 'aggregate' ? [] : at + 1))
    const positions = dialect.computing.selectsAnyOfGroup ? keys : [...keys, ...shown]
    const order = orderBy.map(({ by, descending }) => {
      const position = keys[groupBy.indexOf(by)]
      const sql = position === undefined ? this.operand(by).order.sql : columnName(position - 1)
      return dialect.nullsLast(sql, descending ? ' desc' : '')
    })
    const clause = (words: string, items: readonly unknown[]) =>
      items.length > 0 ? ` ${words} ${items.join(', ')}` : ''
    const tail = ` from ${source}${clause('group by', positions)}${clause('order by', order)}`
    return this.statement('select', selectionOf(reads), tail + this.#window())
  }

  #filtered(): string {
    const tables = this.table.name + this.#joins
    if (this.#select.after) return `${this.#rows(tables)} and ${this.#after(this.#order)}`
    // SQLite counts a whole table faster where there is no `where` at all.
    return this.#where === ALWAYS ? tables : this.#rows(tables)
  }

  #rows(tables = this.table.name): string {
    return `${tables} where ${this.#where}`
  }

  #orderBy(levels: readonly Level[], notNull?: Operand): string {
    let sql = ''
    for (const { operand, descending } of levels) {
      const direction = descending ? ' desc' : ''
      sql += sql ? ', ' : ' order by '
      if (operand.nullable && operand !== notNull)
        sql += this.tables.dialect.nullsLast(operand.order.sql, direction)
      else sql += operand.order.sql + direction
    }
    return sql
  }

  #window(): string {
    const { limit, offset } = this.#select
    // The limit is in the text, because SQLite plans a statement anew whenever a bound limit is set.
    if (offset) return ` limit ${limit ?? this.tables.dialect.noLimit} offset ${this.bind(BigInt(offset))}`
    return limit === undefined ? '' : ` limit ${limit}`
  }

  #beyond({ operand, descending, after }: Level, orEqual = ''): string {
    return this.compared(operand, operand.order, (descending ? '<' : '>') + orEqual, after)
  }

  #tied({ operand, after }: Level): string {
    return after === null ? `${operand.nullTest} is null` : this.compared(operand, operand.order, '=', after)
  }

  /** True of the rows that sort after the select's `after`. */
  #after([level, ...rest]: readonly Level[]): string {
    if (!level) return NEVER
    if (level.after === null) return `${this.#tied(level)} and ${this.#after(rest)}`
    const later =
      rest.length === 0
        ? this.#beyond(level)
        : `${this.#beyond(level, '=')} and (${this.#beyond(level)} or ${this.#after(rest)})`
    return level.operand.nullable ? `(${later} or ${level.operand.nullTest} is null)` : later
  }

  #wantsRanges(): boolean {
    const { joins, limit, offset, after } = this.#select
    const [first, second] = this.#order
    if (!first?.operand.indexed || !second || limit === undefined || offset || joins) return false
    return first.operand.nullable || after !== undefined || this.#needsValuesFirst(first)
  }

  #needsValuesFirst({ operand, descending }: Level): boolean {
    return descending && operand.order.sql === operand.sql && this.tables.dialect.rowsWithValues !== undefined
  }

  /**
   * No database seeks in an index for "ties, then later values, then nulls". Each of the three alone is one
   * range of it, so this takes a page from each, and the cost does not grow with the page's number.
   */
  #ranges(): string {
    const [first, ...rest] = this.#order as [Level, ...Level[]]
    const { name, columns } = this.table
    const selection = columns.map(({ sql }) => sql).join(', ')
    const page = (source: string, order: readonly Level[]) =>
      `select * from (select ${selection} from ${source}${this.#orderBy(order, first.operand)}${this.#window()}) as part`
    const pages: string[] = []
    const started = this.#select.after !== undefined
    if (started) pages.push(page(`${this.#rows()} and ${this.#tied(first)} and ${this.#after(rest)}`, rest))
    if (!started || first.after !== null) {
      pages.push(page(this.#laterValues(first), this.#order))
      if (first.operand.nullable)
        pages.push(page(`${this.#rows()} and ${first.operand.order.sql} is null`, rest))
    }
    return `(${pages.join(' union all ')}) as ${name}`
  }

  #laterValues(first: Level): string {
    const { name, dialect } = this.table
    const { sql, order } = first.operand
    const rows = `${this.#rows()} and ${this.#select.after ? this.#beyond(first) : `${order.sql} is not null`}`
    if (!dialect.rowsWithValues || !this.#needsValuesFirst(first)) return rows
    const values = `select ${sql} as value from ${rows} order by ${sql} desc${this.#window()}`
    return this.#rows(dialect.rowsWithValues(name, sql, values))
  }
}
