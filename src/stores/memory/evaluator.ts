import type { Field, Resource } from '../../model/model.ts'
import { requiredValues } from '../../query/cardinality.ts'
import { lowerWhere } from '../../query/lower.ts'
import type { Condition, Row } from '../../query/query.ts'
import {
  type Aggregate,
  type Alias,
  type Expression,
  type Join,
  type Predicate,
  type Related,
  type Select,
  type Test,
  typeOf,
} from '../../query/tree.ts'
import { foldCase } from '../../query/values.ts'
import { groupsByKey } from '../groups.ts'
import { aggregate } from './aggregate.ts'
import { compareKeys, sortKey } from './compare.ts'
import { identity } from './table.ts'

/** The rows of a resource: all of them, or the one with this identity. */
export type RowsOf = (resource: Resource, id?: string) => Row[]

/** The current row of an alias, and those of the aliases around it. */
export interface Scope {
  readonly alias: Alias
  readonly row: Row
  readonly outer?: Scope
}

type Evaluate<Result> = (scope: Scope) => Result

const COMPARISONS = {
  eq: (sign: number) => sign === 0,
  lt: (sign: number) => sign < 0,
  lte: (sign: number) => sign <= 0,
  gt: (sign: number) => sign > 0,
  gte: (sign: number) => sign >= 0,
}
const SEARCHES = { contains: 'includes', starts: 'startsWith', ends: 'endsWith' } as const

export function rowOf(scope: Scope, alias: Alias): Row {
  return scope.alias === alias ? scope.row : rowOf(scope.outer as Scope, alias)
}

/** Turns the nodes of one query into functions. What they look up is remembered, so it must not outlive the query. */
export class Evaluator {
  readonly #rowsOf: RowsOf
  /** Each alias whose fields have been read so far, once for each field node. */
  readonly #read: Alias[] = []

  constructor(rowsOf: RowsOf) {
    this.#rowsOf = rowsOf
  }

  /** The combinations of rows that a select finds, before any grouping or order. */
  matches({ from, joins = [], where }: Pick<Select, 'from' | 'joins' | 'where'>): Scope[] {
    const { resource } = from
    const required = requiredValues(from, where)
    const key = resource.key.map((field) => required.get(field))
    const isOne = key.length > 0 && key.every((values) => values?.length === 1)
    const rows = this.#rowsOf(resource, isOne ? JSON.stringify(key.flat()) : undefined)
    const expand = this.#joins(joins)
    return rows.flatMap((row) => expand({ alias: from, row })).filter(this.predicate(where))
  }

  predicate(node: Predicate): Evaluate<boolean> {
    switch (node.kind) {
      case 'and':
      case 'or': {
        const parts = node.parts.map((part) => this.predicate(part))
        const method = node.kind === 'and' ? 'every' : 'some'
        return (scope) => parts[method]((holds) => holds(scope))
      }
      case 'not': {
        const holds = this.predicate(node.part)
        return (scope) => !holds(scope)
      }
      case 'exists':
        return this.#related(node, () => (found) => found.length > 0)
      default: {
        const [operand, passes] = [this.expression(node.operand), this.#test(node)]
        return (scope) => {
          const value = operand(scope)
          return value === null ? node.kind === 'null' : passes(value, scope)
        }
      }
    }
  }

  expression(node: Expression): Evaluate<unknown> {
    switch (node.kind) {
      case 'field':
        this.#read.push(node.alias)
        return (scope) => rowOf(scope, node.alias)[node.field.name] ?? null
      case 'truth':
        return this.predicate(node.predicate)
      case 'subquery':
        return this.#related(node, () => this.ofGroup(node.value))
      case 'aggregate':
        throw new TypeError('An aggregate needs a group or a subquery.')
    }
  }

  /** An aggregate of some rows, or else a value that they all share. */
  ofGroup(node: Expression): (group: readonly Scope[]) => unknown {
    if (node.kind === 'aggregate') return this.#aggregate(node)
    const value = this.expression(node)
    return ([first]) => (first ? value(first) : null)
  }

  #aggregate(node: Aggregate): (group: readonly Scope[]) => unknown {
    if (node.function === 'count') return (group) => group.length
    const operand = this.expression(node.operand)
    return (group) =>
      aggregate(
        node,
        group.map(operand).filter((value) => value !== null),
      )
  }

  #test(node: Test): (value: unknown, scope: Scope) => boolean {
    switch (node.kind) {
      case 'null':
        return () => false
      case 'in': {
        const values = new Set(node.values)
        return (value) => values.has(value)
      }
      case 'has':
        return (value) => Array.isArray(value) && value.includes(node.item)
      case 'search':
        return (value) => typeof value === 'string' && foldCase(value)[SEARCHES[node.op]](node.folded)
      case 'compare': {
        const { other, op } = node
        const type = typeOf(node.operand)
        const otherValue = other.kind === 'value' ? () => other.value : this.expression(other)
        return (value, scope) => {
          const bound = sortKey(type, otherValue(scope))
          return bound !== null && COMPARISONS[op](compareKeys(sortKey(type, value), bound))
        }
      }
    }
  }

  /** Rows that lead to the same related rows share one result, which keeps nested relations linear in cost. */
  #related<Result>({ joins, where }: Related, summary: () => (found: Scope[]) => Result): Evaluate<Result> {
    const [start, expand] = [this.expression(joins[0].equals), this.#joins(joins)]
    const mark = this.#read.length
    const [holds, summarize] = [this.predicate(where), summary()]
    const outward = this.#read.splice(mark).filter((alias) => joins.every((join) => join.alias !== alias))
    this.#read.push(...outward)
    const evaluate = (scope: Scope) => summarize(expand(scope).filter(holds))
    if (outward.length > 0) return evaluate
    const results = new Map<unknown, Result>()
    return (scope) => {
      const key = start(scope)
      if (!results.has(key)) results.set(key, evaluate(scope))
      return results.get(key) as Result
    }
  }

  #joins(joins: readonly Join[]): Evaluate<Scope[]> {
    const steps = joins.map(({ alias, field, equals }) => {
      const find = this.#finder(alias.resource, field)
      return (outer: Scope) =>
        find(rowOf(outer, equals.alias)[equals.field.name] ?? null).map((row) => ({ alias, row, outer }))
    })
    return (scope) => steps.reduce((scopes, step) => scopes.flatMap(step), [scope])
  }

  #finder(resource: Resource, field: Field): (value: unknown) => Row[] {
    const { key } = resource
    if (key.length === 1 && key[0] === field) {
      return (value) => this.#rowsOf(resource, identity(key, { [field.name]: value }))
    }
    let index: Map<unknown, Row[]> | undefined
    return (value) => {
      index ??= groupsByKey(this.#rowsOf(resource), (row) => row[field.name])
      return value === null ? [] : (index.get(value) ?? [])
    }
  }
}

/** Whether conditions hold for a row that is at hand. They must not cross a relation. */
export function rowFits(resource: Resource, row: Row, where: readonly Condition[]): boolean {
  const alias = { resource }
  const noRelations = () => {
    throw new TypeError('A condition that crosses a relation needs a store.')
  }
  return new Evaluator(noRelations).predicate(lowerWhere(alias, where))({ alias, row })
}
