// The query tree. The SQL compiler and the memory store both read it, and nothing else tells them what to do.

import type { Field, Resource } from '../model/model.ts'
import type { ValueType } from './values.ts'

/** One use of a table in a query. Each object is an alias of its own, so a table can meet itself. */
export interface Alias {
  readonly resource: Resource
}

export interface FieldNode {
  readonly kind: 'field'
  readonly alias: Alias
  readonly field: Field
}

/** The rows of `alias` whose `field` equals a field of a row before it. */
export interface Join {
  readonly alias: Alias
  readonly field: Field
  readonly equals: FieldNode
}

/** The rows that a chain of joins leads to from an enclosing row, and that fit `where`. */
export interface Related {
  readonly joins: readonly [Join, ...Join[]]
  readonly where: Predicate
}

export type AggregateFunction = 'count' | 'distinct' | 'sum' | 'avg' | 'min' | 'max'

/** Empty values are left out. With no rows, a count and a sum are zero, and the others are null. */
export type Aggregate =
  | { readonly kind: 'aggregate'; readonly function: 'count'; readonly operand?: undefined }
  | {
      readonly kind: 'aggregate'
      readonly function: Exclude<AggregateFunction, 'count'>
      readonly operand: Expression
    }

/** An aggregate of related rows, or a field of the one row that the joins can reach. */
export interface Subquery extends Related {
  readonly kind: 'subquery'
  readonly value: Aggregate | FieldNode
}

/** Whether a predicate holds, as a value. */
export interface Truth {
  readonly kind: 'truth'
  readonly predicate: Predicate
}

export type Expression = FieldNode | Aggregate | Subquery | Truth

/** It is written as in a row, has the type of what it is compared with, and is never null. */
export interface Value {
  readonly kind: 'value'
  readonly value: unknown
}

export type OrderOperator = 'lt' | 'lte' | 'gt' | 'gte'
export type TextOperator = 'contains' | 'starts' | 'ends'

/** A test of one value. Only `null` is true of an empty one. */
export type Test =
  | { readonly kind: 'null'; readonly operand: Expression }
  | { readonly kind: 'in'; readonly operand: Expression; readonly values: readonly unknown[] }
  | { readonly kind: 'has'; readonly operand: Expression; readonly item: unknown }
  /** `folded` has been through `foldCase`, and is not empty. */
  | {
      readonly kind: 'search'
      readonly operand: Expression
      readonly op: TextOperator
      readonly folded: string
    }
  | {
      readonly kind: 'compare'
      readonly operand: Expression
      readonly op: OrderOperator | 'eq'
      readonly other: Expression | Value
    }

export interface Exists extends Related {
  readonly kind: 'exists'
}

/** It is true or false, and never unknown. An empty `and` is true, and an empty `or` is false. */
export type Predicate =
  | Test
  | Exists
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Predicate[] }
  | { readonly kind: 'not'; readonly part: Predicate }

/** Every field of a row, as one `Row` in the result. */
export interface WholeRow {
  readonly kind: 'row'
  readonly alias: Alias
}

/** Nulls come last in both directions. */
export interface Ordering {
  readonly by: Expression
  readonly descending: boolean
}

export interface Select {
  readonly from: Alias
  readonly joins?: readonly Join[] | undefined
  readonly columns: readonly (Expression | WholeRow)[]
  readonly where: Predicate
  /**
   * Makes one result for each combination of these values, or a single result if the list is empty. Columns and
   * orderings must then be aggregates, or these very nodes.
   */
  readonly groupBy?: readonly Expression[] | undefined
  readonly orderBy: readonly Ordering[]
  /** Only rows that sort after these values, one for each ordering. Groups cannot be paged this way. */
  readonly after?: readonly unknown[] | undefined
  readonly limit?: number | undefined
  readonly offset?: number | undefined
}

export const FALSE: Predicate = { kind: 'or', parts: [] }
export const COUNT: Aggregate = { kind: 'aggregate', function: 'count' }

export const fieldNode = (alias: Alias, field: Field): FieldNode => ({ kind: 'field', alias, field })

/** The row that a chain of joins ends at. */
export const targetOf = (joins: Related['joins']): Alias => (joins.at(-1) as Join).alias

/** How many places the average of decimals is rounded to, half away from zero. */
export const averagePlaces = ({ scale = 8 }: ValueType): number => scale + 2

function aggregateType({ function: name, operand }: Aggregate): ValueType {
  if (!operand || name === 'distinct') return { storage: 'integer' }
  const type = typeOf(operand)
  if (name !== 'avg') return type
  if (type.storage !== 'decimal') return { storage: 'float' }
  return type.scale === undefined ? type : { storage: 'decimal', scale: averagePlaces(type) }
}

export function typeOf(expression: Expression): ValueType {
  switch (expression.kind) {
    case 'field':
      return expression.field
    case 'aggregate':
      return aggregateType(expression)
    case 'subquery':
      return typeOf(expression.value)
    case 'truth':
      return { storage: 'bool' }
  }
}
