import type { Column, ForeignKey, Table } from '../stores/sql/catalog.ts'
import type { Comparison } from './comparison.ts'
import { sameFamily } from './conversion.ts'
import type { Structure } from './structure.ts'

const PAGE_ROWS = 5000
const PAGED_BY: readonly Column['storage'][] = ['integer', 'bigint', 'text', 'uuid']

/** Counts stored rows before any step is applied. Callers pass the names that apply after the renames. */
export class StoredRows {
  readonly #structure: Structure
  readonly #comparison: Comparison

  constructor(structure: Structure, comparison: Comparison) {
    this.#structure = structure
    this.#comparison = comparison
  }

  count(table: string): Promise<number> {
    return this.#count(table, '1 = 1')
  }

  /** Rows that have a value in a column, or will get its default. */
  countNonNull(table: string, column: string): Promise<number> {
    return this.#count(table, `${this.#value(table, column)} IS NOT NULL`)
  }

  countNull(table: string, column: string): Promise<number> {
    return this.#count(table, `${this.#value(table, column)} IS NULL`)
  }

  countLongerThan(table: string, column: string, bytes: number): Promise<number> {
    return this.#count(table, `length(${this.#value(table, column)}) > ${bytes}`)
  }

  /** Rows that share their values in these columns with another row. */
  async countDuplicates(table: string, columns: readonly string[]): Promise<number> {
    const added = columns.filter((name) => !this.#stored(table, name))
    if (added.some((name) => this.#desired(table, name)?.generated === 'counter')) return 0
    const values = columns.filter((name) => !added.includes(name)).map((name) => this.#exact(table, name))
    const filled = columns.map((name) => `${this.#value(table, name)} IS NOT NULL`).join(' AND ')
    const grouping = values.length > 0 ? `GROUP BY ${values.join(', ')}` : ''
    const [row] = await this.#structure.session.query(
      `SELECT sum(n) AS n FROM (SELECT count(*) AS n FROM ${this.#name(table)} t WHERE ${filled} ${grouping}) g WHERE n > 1`,
    )
    return Number(row?.n ?? 0)
  }

  /** Rows whose foreign key has no matching row. */
  async countOrphans(
    table: string,
    { columns: [column = ''], table: target, references: [key = ''] }: ForeignKey,
  ) {
    const filled = await this.countNonNull(table, column)
    const from = this.#stored(table, column) ?? this.#desired(table, column)
    const to = this.#stored(target, key)
    if (!from || !to || filled === 0) return filled
    const comparable = (sql: string, type: Column) =>
      sameFamily(from, to) ? sql : this.#structure.asText(sql, type)
    const keys = `SELECT ${comparable(this.#value(target, key, 'k'), to)} FROM ${this.#name(target)} k`
    const own = comparable(this.#value(table, column), from)
    const collation = from.collation && from.collation !== to.collation && to.collation
    const value = (collation && this.#structure.collated?.(own, collation)) || own
    // NOT IN and NOT EXISTS can take quadratic time, so this counts the matches and subtracts them.
    return filled - (await this.#count(table, `${value} IN (${keys})`))
  }

  /** Rows whose value, as text, fails `accepts`. They are read in pages to bound memory. */
  async countInvalid(table: string, column: Column, accepts: (text: string) => boolean): Promise<number> {
    const value = this.#value(table, column.name)
    const select = `SELECT ${this.#structure.asText(value, column)} AS v FROM ${this.#name(table)} t`
    let count = 0
    for await (const where of this.#pages(table)) {
      const rows = await this.#structure.session.query(`${select} WHERE ${value} IS NOT NULL AND ${where}`)
      for (const { v } of rows) if (!accepts(String(v))) count++
    }
    return count
  }

  /** Conditions that split a table into pages by the first column of its key. */
  async *#pages(table: string): AsyncGenerator<string> {
    const first = this.#stored(table, this.#table(table)?.key[0] ?? '')
    let after = '1 = 1'
    while (first && !first.nullable && PAGED_BY.includes(first.storage)) {
      const key = this.#value(table, first.name)
      const [last] = await this.#structure.session.query(
        `SELECT ${key} AS v FROM ${this.#name(table)} t WHERE ${after} ORDER BY 1 LIMIT 1 OFFSET ${PAGE_ROWS}`,
      )
      if (!last) break
      const bound = typeof last.v === 'number' ? last.v : this.#structure.text(String(last.v))
      if (after === `${key} > ${bound}`) break
      yield `${after} AND ${key} <= ${bound}`
      after = `${key} > ${bound}`
    }
    yield after
  }

  async #count(table: string, where: string): Promise<number> {
    const [row] = await this.#structure.session.query(
      `SELECT count(*) AS n FROM ${this.#name(table)} t WHERE ${where}`,
    )
    return Number(row?.n)
  }

  #value(table: string, column: string, alias = 't'): string {
    const stored = this.#stored(table, column)
    if (stored) return `${alias}.${this.#structure.quote(stored.previousName ?? stored.name)}`
    return this.#desired(table, column)?.default ?? 'NULL'
  }

  #exact(table: string, column: string): string {
    return this.#structure.groupingKey(this.#value(table, column), this.#stored(table, column) as Column)
  }

  #name(table: string): string {
    return this.#structure.quote(this.#table(table)?.previousName ?? table)
  }

  #table(name: string): Table | undefined {
    return this.#comparison.catalog.get(name)
  }

  #stored(table: string, column: string): Column | undefined {
    return this.#table(table)?.columns.get(column)
  }

  #desired(table: string, column: string): Column | undefined {
    return this.#comparison.tables.get(table)?.desired.columns.get(column)
  }
}
