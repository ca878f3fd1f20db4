import { type Awaitable, andThen, inTurn } from '../../controller/awaitable.ts'
import type { QueryBuildingEvent } from '../../loader/query-building-event.ts'
import type { Relation } from '../../model/model.ts'
import type { Comparison, Condition, Query } from '../../query/query.ts'
import type { ResourceEvent } from '../event.ts'
import type { Filter } from '../query-string/filters.ts'
import { DEFAULT_PAGE_ROWS } from '../query-string/selection.ts'

export type BuildingEvent = QueryBuildingEvent<Query, ResourceEvent>

const holdsForNull = ({ op, value }: Comparison) =>
  op === 'ne' || op === 'nin' || (op === 'null' && value === true)

/** `author.name[ne]=Ada` keeps a book with no author, as `ne` keeps any null. */
function holdsWithoutRow(relation: Relation, { comparisons, relations }: Filter): boolean {
  return (
    relation.kind === 'one' &&
    comparisons.every(holdsForNull) &&
    [...relations].every(([next, filter]) => holdsWithoutRow(next, filter))
  )
}

function conditionsOf(event: ResourceEvent, { comparisons, relations }: Filter): Awaitable<Condition[]> {
  const conditions: Condition[] = [...comparisons]
  if (relations.size === 0) return conditions
  const add = async ([relation, filter]: [Relation, Filter]) => {
    const scope = await event.access.scope(relation.target)
    const fitting = { relation: relation.name, where: [...(await conditionsOf(event, filter)), ...scope] }
    const absent = { not: { relation: relation.name, where: scope } }
    conditions.push(holdsWithoutRow(relation, filter) ? { or: [fitting, absent] } : fitting)
  }
  return andThen(inTurn([...relations], add), () => conditions)
}

export function filter(building: BuildingEvent): Awaitable<void> {
  const event = building.getProcessEvent()
  if (!event.selection) return
  const { filter, q } = event.selection
  if (q) {
    const texts = event.access.fields(event.model).filter(({ storage }) => storage === 'text')
    building
      .getQuery()
      .where.push({ or: texts.map(({ name }) => ({ field: name, op: 'contains', value: q })) })
  }
  return andThen(conditionsOf(event, filter), (conditions) => {
    building.getQuery().where.push(...conditions)
  })
}

export function sort(building: BuildingEvent): void {
  building.getQuery().sort.push(...(building.getProcessEvent().selection?.sort ?? []))
}

export function page(building: BuildingEvent): void {
  const { selection, limits } = building.getProcessEvent()
  const query = building.getQuery()
  query.limit = selection?.limit ?? Math.min(DEFAULT_PAGE_ROWS, limits.pageRows)
  // A cursor is already past the offset of the first page, which a client may well send again.
  if (selection?.offset && selection.after === undefined) query.offset = selection.offset
}
