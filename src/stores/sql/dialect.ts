import type { Awaitable } from '../../controller/awaitable.ts'
import type { Field } from '../../model/model.ts'
import type { TextOperator } from '../../query/tree.ts'
import type { ValueType } from '../../query/values.ts'
import type { StoreErrorKind } from '../store-error.ts'
import type { Column, Table } from './catalog.ts'
import type { Bind, Codec, Comparer } from './codec.ts'
import type { Connection, Parameter } from './connection.ts'
import type { Operand } from './operand.ts'

/** A field, and the column that really holds it. */
export interface ColumnUse {
  readonly field: Field
  readonly column: Column
  /** The table that has the column. */
  readonly owner: Table
  /** The column's quoted name, with its table's. */
  readonly sql: string
  /** Rows are found by this field, alone or with others: it is a key, a `ref`, or unique. */
  readonly identifying: boolean
  /** An index starts with it. */
  readonly indexed: boolean
}

/** What an error of the driver means. */
export interface Failure {
  /** `reference` is a violated foreign key where only the statement tells which side is at fault. */
  readonly kind: StoreErrorKind | 'reference'
  /** The index or foreign key at fault. */
  readonly constraint?: string
  readonly columns?: readonly string[]
  /** The name or the text of a check that failed. */
  readonly check?: string
  /** Replaces the usual message of its kind. It holds no value and no SQL. */
  readonly message?: string
  /** The database has given the transaction up, and it may well succeed if it runs again. */
  readonly deadlock?: boolean
}

/** The SQL for values that a query computes. */
export interface Computing {
  /** It may be NULL where there are no rows. */
  sum(operand: Operand): string
  average(operand: Operand): string
  /** Where `min` or `max` of the form that an operand is compared in cannot be decoded. */
  extreme?(name: 'min' | 'max', operand: Operand): string | undefined
  /** For a count, a sum or an average. */
  numberCodec(type: ValueType, sql: string): Codec
  /** The form in which an operand can be compared with any other of its type, however that is stored. */
  comparable(operand: Operand): string
  /** Whether a group can show the value of any of its rows, without being grouped by it. */
  readonly selectsAnyOfGroup: boolean
  /** Whether computed values must be stored in a temporary table before rows are grouped by them. */
  readonly materializesGroupKeys?: boolean
}

/** All that differs between the SQL of the databases. */
export interface Dialect {
  quote(name: string): string
  /** Counts from 1. */
  placeholder(position: number): string
  codec(use: ColumnUse): Codec
  /** Tests for one of two or more values. */
  inList(comparer: Comparer, values: Parameter[], bind: Bind): string
  /** Searches text whatever its case, as `foldCase` does. `folded` is not empty. */
  search(text: string, op: TextOperator, folded: string, bind: Bind): string
  readonly computing: Computing
  /** Whether the planner finds by itself which side of a correlated `exists` to start from. */
  readonly plansExists: boolean
  nullsLast(value: string, direction: string): string
  /**
   * Where an index does not serve a descending column followed by an ascending key: the rows of `table` in which
   * `column` has one of the values that `values` selects as `value`.
   */
  rowsWithValues?(table: string, column: string, values: string): string
  /** Stands where an `offset` needs a `limit`. */
  readonly noLimit: string
  /** Ends a select that locks its rows. */
  readonly lockRows: string
  readonly insert: {
    readonly maxRows: number
    /** Follows the table's name where no column has a value. */
    readonly defaults: string
    readonly beforeValues: string
    /** Whether `returning` gives the rows in order and as they are stored. If not, they are read back. */
    readonly returning: boolean
    /** Whether `returning` at least works for an insert, which is the only way to learn a key that a trigger sets. */
    readonly returningAfterTriggers?: boolean
    /** The distance between the numbers that a counter gives. */
    readonly counterStep: number
    /** Where a counter does not notice by itself that an insert has brought numbers up to `highest`. */
    advanceCounter?(
      connection: Connection,
      table: string,
      column: string,
      highest: bigint,
    ): Awaitable<unknown>
  }
  /** Undefined for an error that is no refusal but a bug. */
  explain(error: unknown, table?: Table): Failure | undefined
}

/** A pattern for `like … escape '!'` that takes `text` literally. */
export function likePattern(op: TextOperator, text: string): string {
  return `${op === 'starts' ? '' : '%'}${text.replace(/[!%_]/g, '!$&')}${op === 'ends' ? '' : '%'}`
}
