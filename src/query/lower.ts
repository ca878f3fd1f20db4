// Turns the public `Query` and `Condition` into the tree. What they mean is settled here, so every store agrees.

import { FIELD_TYPES } from '../model/field-types.ts'
import type { Field, Relation, Resource } from '../model/model.ts'
import type { Comparison, Condition, Query, Sort } from './query.ts'
import { fieldOf, relationOf, valueIn } from './rows.ts'
import {
  type Alias,
  COUNT,
  type Expression,
  FALSE,
  fieldNode,
  type OrderOperator,
  type Predicate,
  type Related,
  type Select,
  targetOf,
  typeOf,
} from './tree.ts'
import { canonical, foldCase } from './values.ts'

export interface OrderTerm {
  readonly field: Field
  readonly descending: boolean
}

const negatedIf = (isNegated: boolean, part: Predicate): Predicate =>
  isNegated ? { kind: 'not', part } : part

function oneOf(operand: Expression, candidates: readonly unknown[]): Predicate {
  const type = typeOf(operand)
  const values = candidates.map((value) => canonical(type, value)).filter((value) => value !== undefined)
  return { kind: 'in', operand, values }
}

/** The whole number that bounds the same integers as `bound` does. */
function wholeBound(op: OrderOperator, bound: unknown): unknown {
  if (typeof bound !== 'number') return bound
  return op === 'lt' || op === 'gte' ? Math.ceil(bound) : Math.floor(bound)
}

/** A value that is not of the operand's type matches nothing. */
export function lowerComparison(operand: Expression, { op, value }: Omit<Comparison, 'field'>): Predicate {
  const type = typeOf(operand)
  switch (op) {
    case 'null':
      return negatedIf(!value, { kind: 'null', operand })
    case 'eq':
    case 'ne':
      return negatedIf(op === 'ne', value === null ? { kind: 'null', operand } : oneOf(operand, [value]))
    case 'in':
    case 'nin':
      return negatedIf(op === 'nin', oneOf(operand, Array.isArray(value) ? value : [value]))
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte': {
      const bound = canonical(type, type.storage === 'integer' ? wholeBound(op, value) : value)
      return bound === undefined
        ? FALSE
        : { kind: 'compare', operand, op, other: { kind: 'value', value: bound } }
    }
    case 'contains':
    case 'starts':
    case 'ends': {
      const text = type.storage === 'text' ? canonical(type, value) : undefined
      if (typeof text !== 'string') return FALSE
      if (text === '') return { kind: 'not', part: { kind: 'null', operand } }
      return { kind: 'search', operand, op, folded: foldCase(text) }
    }
    case 'has': {
      const item = typeof value === 'string' ? canonical({ storage: 'text' }, value) : value
      const isItem = type.storage === 'json' && item !== undefined && typeof item !== 'object'
      return isItem ? { kind: 'has', operand, item } : FALSE
    }
    default:
      throw new TypeError(`A query has the unknown operator "${op}".`)
  }
}

/** The joins that lead from a row to its related rows, each under a new alias. */
export function joinsOf(from: Alias, { local, remote, target, through }: Relation): Related['joins'] {
  const alias = { resource: target }
  const equals = fieldNode(from, local)
  if (!through) return [{ alias, field: remote, equals }]
  const links = { resource: through.table }
  return [
    { alias: links, field: through.from, equals },
    { alias, field: remote, equals: fieldNode(links, through.to) },
  ]
}

function lowerCondition(alias: Alias, condition: Condition): Predicate {
  if ('and' in condition) return lowerWhere(alias, condition.and)
  if ('or' in condition) return { kind: 'or', parts: condition.or.map((part) => lowerCondition(alias, part)) }
  if ('not' in condition) return { kind: 'not', part: lowerCondition(alias, condition.not) }
  if ('relation' in condition) {
    const joins = joinsOf(alias, relationOf(alias.resource, condition.relation))
    return { kind: 'exists', joins, where: lowerWhere(targetOf(joins), condition.where) }
  }
  return lowerComparison(fieldNode(alias, fieldOf(alias.resource, condition.field)), condition)
}

export function lowerWhere(alias: Alias, where: readonly Condition[]): Predicate {
  return { kind: 'and', parts: where.map((condition) => lowerCondition(alias, condition)) }
}

/** Hidden fields come last, where they order only rows that look the same, and so reveal nothing. */
const tieBreakers = (fields: readonly Field[]) =>
  fields.filter(({ type }) => FIELD_TYPES[type].sortable).sort((a, b) => Number(a.hidden) - Number(b.hidden))

/** The whole order of a list: `sort`, and then what breaks its ties. */
export function orderOf(resource: Resource, sort: readonly Sort[]): OrderTerm[] {
  const terms: OrderTerm[] = []
  const add = (field: Field, descending: boolean) => {
    if (!terms.some((term) => term.field === field)) terms.push({ field, descending })
  }
  for (const { field, direction } of sort) add(fieldOf(resource, field), direction === 'desc')
  const { key, fields } = resource
  for (const field of key.length > 0 ? key : tieBreakers(fields)) add(field, false)
  return terms
}

/** A `limit` or an `offset`, which a listener may have set to anything. */
function rowCount(count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count
  throw new TypeError('The limit and the offset of a query must be whole numbers, 0 or more.')
}

/** Selects whole rows. */
export function lowerQuery(resource: Resource, { where, sort, after, limit, offset }: Query): Select {
  const from = { resource }
  const order = orderOf(resource, sort)
  return {
    from,
    columns: [{ kind: 'row', alias: from }],
    where: lowerWhere(from, where),
    orderBy: order.map(({ field, descending }) => ({ by: fieldNode(from, field), descending })),
    after: after && order.map(({ field }) => valueIn(after, field) ?? null),
    limit: limit === undefined ? undefined : rowCount(limit),
    offset: offset ? rowCount(offset) : undefined,
  }
}

export function lowerCount(resource: Resource, where: readonly Condition[]): Select {
  const from = { resource }
  return { from, columns: [COUNT], where: lowerWhere(from, where), groupBy: [], orderBy: [] }
}

/** Selects each target row of a link with the key of the row that links to it, for each of `keys` that does. */
export function lowerLinked(
  { name, target, remote, through }: Relation,
  keys: unknown[],
  query: Query,
): Select {
  if (!through) throw new TypeError(`The relation "${name}" has no join table.`)
  const select = lowerQuery(target, query)
  const links = { resource: through.table }
  const key = fieldNode(links, through.from)
  return {
    ...select,
    joins: [{ alias: links, field: through.to, equals: fieldNode(select.from, remote) }],
    columns: [...select.columns, key],
    where: { kind: 'and', parts: [oneOf(key, keys), select.where] },
    orderBy: [...select.orderBy, { by: key, descending: false }],
    after: select.after && [...select.after, null],
  }
}
