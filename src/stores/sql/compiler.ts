import { type Cardinality, cardinalityOf, isToOne } from '../../query/cardinality.ts'
import {
  type Aggregate,
  type Alias,
  type Exists,
  type Expression,
  type Join,
  type Predicate,
  type Related,
  type Subquery,
  type Test,
  targetOf,
  typeOf,
} from '../../query/tree.ts'
import type { Bind, Codec, Comparer } from './codec.ts'
import type { Parameter, Statement } from './connection.ts'
import { type Operand, operandOf } from './operand.ts'
import { marker } from './statement.ts'
import type { SqlTable, SqlTables } from './table.ts'

const SIGNS = { eq: '=', lt: '<', lte: '<=', gt: '>', gte: '>=' }

/** Not `true` and `false`, which SQLite takes for columns where a table has such. */
export const NEVER = '1 = 0'
export const ALWAYS = '1 = 1'

const BIT: Codec = { decode: (stored) => Number(stored) === 1, encode: (value) => (value ? 1n : 0n) }

/** Halves a long list, because SQLite refuses an expression that is 1,000 deep. */
function joined(parts: readonly string[], word: 'and' | 'or'): string {
  if (parts.length <= 1) return parts[0] ?? (word === 'and' ? ALWAYS : NEVER)
  if (parts.length <= 32) return `(${parts.join(` ${word} `)})`
  const half = parts.length >> 1
  return `(${joined(parts.slice(0, half), word)} ${word} ${joined(parts.slice(half), word)})`
}

/** An alias that the SQL being written can refer to. */
interface Visible {
  readonly alias: Alias
  readonly table: SqlTable
  /** How many of its rows the database will look at. It is worked out only where a relation needs it. */
  readonly rows: () => Cardinality
  /** How many times its fields have been used. */
  uses: number
}

/** Writes the expressions of one statement as SQL, and collects its parameters. No value enters the text. */
export class Compiler {
  protected readonly tables: SqlTables
  /** The table that the statement is about. */
  protected readonly table: SqlTable
  readonly #parameters: Parameter[] = []
  /** From the outermost to the innermost. */
  readonly #visible: Visible[]

  constructor(tables: SqlTables, alias: Alias, where: Predicate) {
    this.tables = tables
    this.table = tables.of(alias.resource)
    this.#visible = [{ alias, table: this.table, rows: () => cardinalityOf(alias, where), uses: 0 }]
  }

  readonly bind: Bind = (value) => marker(this.#parameters.push(value) - 1)

  statement(verb: string, head: string, tail: string): Statement {
    return this.table.statements.get({ verb, head, tail }, this.#parameters)
  }

  predicate(node: Predicate): string {
    switch (node.kind) {
      case 'and':
      case 'or':
        return joined(
          node.parts.map((part) => this.predicate(part)),
          node.kind,
        )
      case 'not':
        return this.#not(node.part)
      case 'exists':
        return this.#exists(node)
      default:
        return this.#test(node, this.operand(node.operand))
    }
  }

  protected operand(node: Expression): Operand {
    switch (node.kind) {
      case 'field':
        return this.tableOf(node.alias).column(node.field)
      case 'truth':
        return operandOf(
          typeOf(node),
          `(case when ${this.predicate(node.predicate)} then 1 else 0 end)`,
          () => BIT,
        )
      case 'aggregate':
        return this.#aggregate(node)
      case 'subquery':
        return this.#subquery(node)
    }
  }

  protected compared({ codec }: Operand, comparer: Comparer, sign: string, value: unknown): string {
    const placeholder = this.bind((comparer.encode ?? codec.encode)(value))
    return `${comparer.sql} ${sign} ${comparer.operand?.(placeholder) ?? placeholder}`
  }

  protected tableOf(alias: Alias): SqlTable {
    const visible = this.#find(alias)
    visible.uses++
    return visible.table
  }

  /** Makes the aliases of `joins` visible, and gives each one's table with its condition. */
  protected join(joins: readonly Join[], rows: () => Cardinality): [table: string, on: string][] {
    return joins.map(({ alias, field, equals }) => {
      const table = this.tables.of(alias.resource).at(this.#visible.length)
      this.#visible.push({ alias, table, rows, uses: 0 })
      return [table.reference, `${table.column(field).sql} = ${this.operand(equals).sql}`]
    })
  }

  /** Whether a relation is better followed from each row, than found once for all rows as a list of keys. */
  protected correlates(joins: Related['joins']): boolean {
    if (this.tables.dialect.plansExists) return true
    const rows = this.#find(joins[0].equals.alias).rows()
    // Many rows can share the same related rows, so looking through those for each would take quadratic time.
    return rows === 'one' || (rows === 'some' && joins.every(isToOne))
  }

  /** Selects the keys that related rows lead back to. */
  protected keyList(column: string, rows: string): string {
    return `select ${column} from ${rows}`
  }

  #find(alias: Alias): Visible {
    const visible = this.#visible.findLast((candidate) => candidate.alias === alias)
    if (!visible) throw new TypeError(`A query uses "${alias.resource.name}" outside of its subquery.`)
    return visible
  }

  #not(part: Predicate): string {
    if (part.kind === 'null') return `${this.operand(part.operand).nullTest} is not null`
    const sql = this.predicate(part)
    // SQL's own `not` leaves an unknown unknown, which would drop the nulls. `exists` is never unknown.
    return part.kind === 'exists' && sql.startsWith('exists')
      ? `not ${sql}`
      : `not coalesce(${sql}, ${NEVER})`
  }

  #test(node: Test, operand: Operand): string {
    const { dialect } = this.tables
    switch (node.kind) {
      case 'null':
        return `${operand.nullTest} is null`
      case 'in':
        return this.#oneOf(operand, node.values)
      case 'has':
        return operand.codec.has?.(node.item, this.bind) ?? NEVER
      case 'search':
        return dialect.search(operand.read, node.op, node.folded, this.bind)
      case 'compare': {
        const [other, sign] = [node.other, SIGNS[node.op]]
        if (other.kind === 'value') {
          return this.compared(
            operand,
            operand.codec.wide?.(other.value) ?? operand.compare,
            sign,
            other.value,
          )
        }
        const { comparable } = dialect.computing
        return `${comparable(operand)} ${sign} ${comparable(this.operand(other))}`
      }
    }
  }

  #oneOf(operand: Operand, candidates: readonly unknown[]): string {
    const { holds, wide, encode } = operand.codec
    const values = holds ? candidates.filter(holds) : candidates
    if (values.length === 0) return NEVER
    const comparer = wide?.(values.find(wide) ?? values[0]) ?? operand.equality
    if (values.length === 1) return this.compared(operand, comparer, '=', values[0])
    return this.tables.dialect.inList(comparer, values.map(comparer.encode ?? encode), this.bind)
  }

  #aggregate(node: Aggregate): Operand {
    const { computing } = this.tables.dialect
    const type = typeOf(node)
    const number = (sql: string) => operandOf(type, sql, (result) => computing.numberCodec(type, result))
    if (node.function === 'count') return number('count(*)')
    const operand = this.operand(node.operand)
    switch (node.function) {
      case 'distinct':
        return number(`count(distinct ${operand.compare.sql})`)
      case 'sum':
        return number(`coalesce(${computing.sum(operand)}, 0)`)
      case 'avg':
        return number(computing.average(operand))
      default:
        return operand.from(
          computing.extreme?.(node.function, operand) ?? `${node.function}(${operand.compare.sql})`,
        )
    }
  }

  #subquery(node: Subquery): Operand {
    return this.#inside(node, true, ({ tables, on }) => {
      const value = this.operand(node.value)
      return value.from(`(select ${value.sql} from ${tables} where ${on} and ${this.predicate(node.where)})`)
    })
  }

  #exists(node: Exists): string {
    const [{ alias, field, equals }] = node.joins
    const isCorrelated = this.correlates(node.joins)
    return this.#inside(node, isCorrelated, ({ tables, on, outerUses }) => {
      const before = outerUses()
      const where = this.predicate(node.where)
      if (isCorrelated || outerUses() > before)
        return `exists (select 1 from ${tables} where ${on} and ${where})`
      const keys = this.keyList(this.tableOf(alias).column(field).sql, `${tables} where ${where}`)
      return `${this.operand(equals).sql} in (${keys})`
    })
  }

  /** Calls `write` while the tables of a subquery are visible. `on` ties them to the enclosing row. */
  #inside<Result>(
    { joins, where }: Related,
    isCorrelated: boolean,
    write: (parts: { tables: string; on: string; outerUses(): number }) => Result,
  ): Result {
    const outer = [...this.#visible]
    const start = this.#find(joins[0].equals.alias)
    const rows = (): Cardinality => {
      if (!isCorrelated) return cardinalityOf(targetOf(joins), where)
      return start.rows() === 'one' && joins.every(isToOne) ? 'one' : 'some'
    }
    const [[first, on], ...others] = this.join(joins, rows) as [[string, string], ...[string, string][]]
    const outerUses = () => outer.reduce((sum, { uses }) => sum + uses, 0)
    const result = write({ tables: first + joinClauses(others), on, outerUses })
    this.#visible.length = outer.length
    return result
  }
}

export const joinClauses = (joins: readonly [table: string, on: string][]) =>
  joins.map(([table, on]) => ` join ${table} on ${on}`).join('')

/** MySQL lets a delete read its own table only through a result that it has to materialize first. */
export class DeleteCompiler extends Compiler {
  protected override correlates(): boolean {
    return false
  }

  protected override keyList(column: string, rows: string): string {
    return `select * from (select distinct ${column} from ${rows}) as related`
  }
}
