import type { Relation } from '../../model/model.ts'
import { fieldOf, type OrderOperator, relationOf, type Test, testOf } from '../meaning.ts'
import type { Condition } from '../query.ts'
import type { Bind, Comparer } from './codec.ts'
import type { Parameter } from './connection.ts'
import type { SqlColumn, SqlTable, SqlTables } from './table.ts'

const SIGNS: Record<OrderOperator, string> = { lt: '<', lte: '<=', gt: '>', gte: '>=' }

/** Not `true` and `false`, which SQLite takes for columns where a table has such. */
export const NEVER = '1 = 0'
const ALWAYS = '1 = 1'

/** SQL's own `not` leaves an unknown unknown, which would drop the nulls. */
const negated = (sql: string) => `not coalesce(${sql}, ${NEVER})`

/** Halves a long list, because SQLite refuses an expression that is 1,000 deep. */
function joined(parts: readonly string[], word: 'and' | 'or'): string {
  if (parts.length <= 1) return parts[0] ?? (word === 'and' ? ALWAYS : NEVER)
  if (parts.length <= 32) return `(${parts.join(` ${word} `)})`
  const half = parts.length >> 1
  return `(${joined(parts.slice(0, half), word)} ${word} ${joined(parts.slice(half), word)})`
}

/** Writes the conditions of one statement, and collects its parameters. No value enters the text. */
export class Clauses {
  readonly parameters: Parameter[] = []
  protected readonly tables: SqlTables

  constructor(tables: SqlTables) {
    this.tables = tables
  }

  readonly bind: Bind = (value) => this.tables.dialect.placeholder(this.parameters.push(value))

  all(table: SqlTable, conditions: readonly Condition[]): string {
    return joined(
      conditions.map((condition) => this.#condition(table, condition)),
      'and',
    )
  }

  compared(column: SqlColumn, comparer: Comparer, sign: string, value: unknown): string {
    const placeholder = this.bind((comparer.encode ?? column.codec.encode)(value))
    return `${comparer.sql} ${sign} ${comparer.operand?.(placeholder) ?? placeholder}`
  }

  /** The values of `column` in the rows of `table` that fit `condition`. */
  protected subquery(column: SqlColumn, table: SqlTable, condition: string): string {
    return `select ${column.sql} from ${table.name} where ${condition}`
  }

  #condition(table: SqlTable, condition: Condition): string {
    if ('and' in condition) return this.all(table, condition.and)
    if ('or' in condition) {
      const parts = condition.or.map((part) => this.#condition(table, part))
      return joined(parts, 'or')
    }
    if ('not' in condition) return negated(this.#condition(table, condition.not))
    if ('relation' in condition) {
      return this.#related(table, relationOf(table.resource, condition.relation), condition.where)
    }
    const column = table.column(fieldOf(table.resource, condition.field))
    const test = testOf(column.field, condition)
    if (test.op === 'null' && test.negated) return `${column.nullTest} is not null`
    return test.negated ? negated(this.#test(column, test)) : this.#test(column, test)
  }

  #test(column: SqlColumn, test: Test): string {
    const { codec, compare } = column
    switch (test.op) {
      case 'null':
        return `${column.nullTest} is null`
      case 'in':
        return this.#oneOf(column, test.values)
      case 'has':
        return codec.has?.(test.value, this.bind) ?? NEVER
      case 'contains':
      case 'starts':
      case 'ends':
        if (test.folded === '') return `${column.nullTest} is not null`
        return this.tables.dialect.search(column.read, test.op, test.folded, this.bind)
      default:
        return this.compared(column, codec.wide?.(test.value) ?? compare, SIGNS[test.op], test.value)
    }
  }

  #oneOf(column: SqlColumn, candidates: readonly unknown[]): string {
    const { holds, wide, encode } = column.codec
    const values = holds ? candidates.filter(holds) : candidates
    if (values.length === 0) return NEVER
    const comparer = wide?.(values.find(wide) ?? values[0]) ?? column.equality
    if (values.length === 1) return this.compared(column, comparer, '=', values[0])
    return this.tables.dialect.inList(comparer, values.map(comparer.encode ?? encode), this.bind)
  }

  /** No subquery refers to the rows around it, so none needs an alias, and each runs once. */
  #related(table: SqlTable, { local, remote, target, through }: Relation, where: Condition[]): string {
    const targets = this.tables.of(target)
    let found = this.subquery(targets.column(remote), targets, this.all(targets, where))
    if (through) {
      const links = this.tables.of(through.table)
      found = this.subquery(
        links.column(through.from),
        links,
        `${links.column(through.to).sql} in (${found})`,
      )
    }
    return `${table.column(local).sql} in (${found})`
  }
}

/** For a delete. MySQL lets that read its own table only through a result that it has to keep aside. */
export class DetachedClauses extends Clauses {
  protected override subquery(column: SqlColumn, table: SqlTable, condition: string): string {
    return `select * from (select distinct ${column.sql} from ${table.name} where ${condition}) as related`
  }
}
