import { type Awaitable, andThen } from '../controller/awaitable.ts'
import type { Relation, Resource } from '../model/model.ts'
import { lowerCount, lowerLinked, lowerQuery } from '../query/lower.ts'
import type { Condition, Query, Row } from '../query/query.ts'
import type { Select } from '../query/tree.ts'
import type { Reader } from './store.ts'

export const firstColumn = (results: unknown[][]) => results.map(([row]) => row as Row)

/** Every read of a store is a tree that it runs. */
export abstract class TreeReader implements Reader {
  abstract query(select: Select): Awaitable<unknown[][]>

  abstract sql(strings: readonly string[], values: readonly unknown[]): Awaitable<Row[]>

  select(resource: Resource, query: Query): Awaitable<Row[]> {
    return andThen(this.query(lowerQuery(resource, query)), firstColumn)
  }

  count(resource: Resource, where: Condition[]): Awaitable<number> {
    return andThen(this.query(lowerCount(resource, where)), ([result]) => result?.[0] as number)
  }

  selectLinked(relation: Relation, keys: unknown[], query: Query): Awaitable<{ key: unknown; row: Row }[]> {
    return andThen(this.query(lowerLinked(relation, keys, query)), (results) =>
      results.map(([row, key]) => ({ key, row: row as Row })),
    )
  }
}
