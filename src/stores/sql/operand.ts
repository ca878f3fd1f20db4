import type { ValueType } from '../../query/values.ts'
import type { Codec, Comparer } from './codec.ts'

/** The SQL of a value that a query can select, compare and sort by: a column, or something computed. */
export interface Operand {
  readonly type: ValueType
  readonly sql: string
  readonly codec: Codec
  readonly read: string
  readonly compare: Comparer
  readonly equality: Comparer
  readonly order: Comparer
  readonly nullable: boolean
  /** An expression that is NULL exactly where the value is null. */
  readonly nullTest: string
  /** An index starts with it. */
  readonly indexed: boolean
  /** The same kind of value, as the result of other SQL, such as a subquery that selects it. */
  from(sql: string): Operand
}

/** A value that may be null, and that no index holds. */
export function operandOf(type: ValueType, sql: string, codecFor: (sql: string) => Codec): Operand {
  const codec = codecFor(sql)
  const compare = codec.compare ?? { sql }
  return {
    type,
    sql,
    codec,
    compare,
    read: codec.read ?? sql,
    equality: codec.equality ?? compare,
    order: codec.order ?? compare,
    nullable: true,
    nullTest: codec.nullValue?.sql ?? sql,
    indexed: false,
    from: (other) => operandOf(type, other, codecFor),
  }
}
