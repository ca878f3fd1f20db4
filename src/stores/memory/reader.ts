import type { Resource } from '../../model/model.ts'
import { lowerWhere } from '../../query/lower.ts'
import type { Condition, Row } from '../../query/query.ts'
import { type Select, typeOf } from '../../query/tree.ts'
import { copyData } from '../../schema/values.ts'
import { groupBy } from '../groups.ts'
import { TreeReader } from '../reader.ts'
import { compareRows, sortKey } from './compare.ts'
import { Evaluator, rowOf, type Scope } from './evaluator.ts'
import type { MemoryTable } from './table.ts'

/** A copy that shares nothing with the stored row. */
export function copyOf(resource: Resource, row: Row): Row {
  const copy = { ...row }
  for (const { name, storage } of resource.fields) if (storage === 'json') copy[name] = copyData(row[name])
  return copy
}

/** The rows behind each result. Without `groupBy`, each stands alone. */
function groupsOf(select: Select, evaluator: Evaluator): Scope[][] {
  const matches = evaluator.matches(select)
  const keys = select.groupBy?.map((key) => evaluator.expression(key))
  if (!keys) return matches.map((match) => [match])
  if (keys.length === 0) return [matches]
  return groupBy(matches, (match) => JSON.stringify(keys.map((key) => key(match))))
}

function page({ orderBy, after, limit, offset = 0 }: Select, groups: Scope[][], evaluator: Evaluator) {
  const levels = orderBy.map(({ by }) => ({ type: typeOf(by), value: evaluator.ofGroup(by) }))
  const start = after && levels.map(({ type }, level) => sortKey(type, after[level]))
  return groups
    .map((group) => ({ group, keys: levels.map(({ type, value }) => sortKey(type, value(group))) }))
    .filter(({ keys }) => !start || compareRows(orderBy, keys, start) > 0)
    .sort((left, right) => compareRows(orderBy, left.keys, right.keys))
    .slice(offset, limit === undefined ? undefined : offset + limit)
    .map(({ group }) => group)
}

export abstract class MemoryReader extends TreeReader {
  protected readonly tables: ReadonlyMap<Resource, MemoryTable>

  constructor(tables: ReadonlyMap<Resource, MemoryTable>) {
    super()
    this.tables = tables
  }

  /** The rows that this reader may see: all of them, or the one with this identity. */
  protected abstract visible(table: MemoryTable, id?: string): Row[]

  query(select: Select): unknown[][] {
    const evaluator = this.#evaluator()
    const columns = select.columns.map((column): ((group: Scope[]) => unknown) => {
      if (column.kind === 'row') {
        return ([first]) => copyOf(column.alias.resource, rowOf(first as Scope, column.alias))
      }
      const value = evaluator.ofGroup(column)
      return (group) => copyData(value(group))
    })
    const groups = page(select, groupsOf(select, evaluator), evaluator)
    return groups.map((group) => columns.map((column) => column(group)))
  }

  sql(): never {
    throw new Error('The memory store runs no SQL. Use "database: sqlite::memory:" for one that does.')
  }

  protected table(resource: Resource): MemoryTable {
    const table = this.tables.get(resource)
    if (!table) throw new TypeError(`The resource "${resource.name}" has no table.`)
    return table
  }

  /** The stored rows themselves, in no order. */
  protected matching(resource: Resource, where: Condition[]): Row[] {
    const from = { resource }
    return this.#evaluator()
      .matches({ from, where: lowerWhere(from, where) })
      .map(({ row }) => row)
  }

  #evaluator(): Evaluator {
    return new Evaluator((resource, id) => this.visible(this.table(resource), id))
  }
}
