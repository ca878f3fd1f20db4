import type { Relation, Resource } from '../../model/model.ts'
import { copyData } from '../../schema/values.ts'
import { fieldOf, orderOf, relationOf, rowCount, testOf } from '../meaning.ts'
import type { Condition, Query, Row } from '../query.ts'
import type { Reader } from '../store.ts'
import { canonical } from '../values.ts'
import { checkFor, comparePositions, positionOf } from './compare.ts'
import { identity, type MemoryTable } from './table.ts'

type Predicate = (row: Row) => boolean

/** A copy that shares nothing with the stored row. */
export function copyOf(resource: Resource, row: Row): Row {
  const copy = { ...row }
  for (const { name, storage } of resource.fields) if (storage === 'json') copy[name] = copyData(row[name])
  return copy
}

function page<Item>(resource: Resource, items: Item[], rowOf: (item: Item) => Row, query: Query): Item[] {
  const order = orderOf(resource, query.sort)
  const after = query.after && positionOf(order, query.after)
  const start = rowCount(query.offset ?? 0)
  return items
    .map((item) => ({ item, position: positionOf(order, rowOf(item)) }))
    .filter(({ position }) => !after || comparePositions(order, position, after) > 0)
    .sort((left, right) => comparePositions(order, left.position, right.position))
    .slice(start, query.limit === undefined ? undefined : start + rowCount(query.limit))
    .map(({ item }) => item)
}

/** The identity of the only row that can fit, where `where` gives the whole key. */
function askedKey(resource: Resource, where: readonly Condition[]): string | undefined {
  const key: Row = Object.create(null)
  for (const field of resource.key) {
    const asked = where.find((part) => 'op' in part && part.op === 'eq' && part.field === field.name)
    if (!asked || !('op' in asked)) return undefined
    key[field.name] = canonical(field, asked.value)
  }
  return resource.key.length > 0 ? identity(resource.key, key) : undefined
}

export abstract class MemoryReader implements Reader {
  protected readonly tables: ReadonlyMap<Resource, MemoryTable>

  constructor(tables: ReadonlyMap<Resource, MemoryTable>) {
    this.tables = tables
  }

  /** The rows that this reader may see: all of them, or the one with this identity. */
  protected abstract visible(table: MemoryTable, id?: string): Row[]

  select(resource: Resource, query: Query): Row[] {
    const rows = this.matching(resource, query.where)
    return page(resource, rows, (row) => row, query).map((row) => copyOf(resource, row))
  }

  count(resource: Resource, where: Condition[]): number {
    return this.matching(resource, where).length
  }

  selectLinked({ name, target, remote, through }: Relation, keys: unknown[], query: Query) {
    if (!through) throw new TypeError(`The relation "${name}" has no join table.`)
    const targets = new Map(this.matching(target, query.where).map((row) => [row[remote.name], row]))
    const from = through.from.name
    const links = this.matching(through.table, [{ field: from, op: 'in', value: keys }])
    const byKey: Query = { where: [], sort: [{ field: from, direction: 'asc' }] }
    const pairs = page(through.table, links, (link) => link, byKey).flatMap((link) => {
      const row = targets.get(link[through.to.name])
      return row ? [{ key: link[from], row: copyOf(target, row) }] : []
    })
    return page(target, pairs, ({ row }) => row, query)
  }

  sql(): never {
    throw new Error('The memory store runs no SQL. Use "database: sqlite::memory:" for one that does.')
  }

  protected table(resource: Resource): MemoryTable {
    const table = this.tables.get(resource)
    if (!table) throw new TypeError(`The resource "${resource.name}" has no table.`)
    return table
  }

  protected matching(resource: Resource, where: Condition[]): Row[] {
    const fits = this.#predicate(resource, { and: where })
    return this.visible(this.table(resource), askedKey(resource, where)).filter(fits)
  }

  #predicate(resource: Resource, condition: Condition): Predicate {
    if ('and' in condition) {
      const parts = condition.and.map((part) => this.#predicate(resource, part))
      return (row) => parts.every((fits) => fits(row))
    }
    if ('or' in condition) {
      const parts = condition.or.map((part) => this.#predicate(resource, part))
      return (row) => parts.some((fits) => fits(row))
    }
    if ('not' in condition) {
      const fits = this.#predicate(resource, condition.not)
      return (row) => !fits(row)
    }
    if ('relation' in condition) {
      return this.#related(relationOf(resource, condition.relation), condition.where)
    }
    const field = fieldOf(resource, condition.field)
    const test = testOf(field, condition)
    const passes = checkFor(field, test)
    return (row) => passes(row[field.name]) !== Boolean(test.negated)
  }

  #related({ target, local, remote, through }: Relation, where: Condition[]): Predicate {
    let values = this.matching(target, where).map((row) => row[remote.name])
    if (through) {
      const links = this.matching(through.table, [{ field: through.to.name, op: 'in', value: values }])
      values = links.map((link) => link[through.from.name])
    }
    const found = new Set(values)
    return (row) => row[local.name] !== null && found.has(row[local.name])
  }
}
