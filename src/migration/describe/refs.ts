import {
  type Catalog,
  type Column,
  type ForeignKey,
  sameNames,
  type Table,
} from '../../stores/sql/catalog.ts'
import { fits } from '../fit.ts'

/** The key of a table as the file can have it: none where a part of it is JSON, or has no name. */
export function keyOf({ key, columns }: Table): readonly string[] {
  return key.every((name) => columns.has(name) && columns.get(name)?.storage !== 'json') ? key : []
}

/** The foreign key that makes a column a `ref`: one from this column alone to the whole key of a served table. */
export function refOf(table: Table, column: Column, tables: Catalog): ForeignKey | undefined {
  const ref = directRef(table, column, tables)
  // A ref has the type of its target's key, so a ring of keys that point to each other would have none.
  const seen = new Set([column])
  for (let next = ref; next; ) {
    const target = tables.get(next.table) as Table
    const key = target.columns.get(next.references[0] ?? '') as Column
    if (key === column) return undefined
    if (seen.has(key)) break
    seen.add(key)
    next = directRef(target, key, tables)
  }
  return ref
}

function directRef(table: Table, column: Column, tables: Catalog): ForeignKey | undefined {
  return table.foreignKeys.find(({ columns, table: name, references }) => {
    const target = tables.get(name)
    if (!target || !sameNames(columns, [column.name]) || !sameNames(references, keyOf(target))) return false
    const storage = references.length === 1 ? target.columns.get(references[0] ?? '')?.storage : undefined
    return storage !== undefined && fits(column, { storage })
  })
}
