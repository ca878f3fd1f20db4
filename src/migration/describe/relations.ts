import type { ResourceDefinition } from '../../model/definition.ts'
import type { Field, Model, Resource } from '../../model/model.ts'
import { capitalized } from '../../model/names.ts'
import { isNameFree } from '../../model/relations.ts'
import {
  type Catalog,
  type Column,
  type ForeignKey,
  sameNames,
  type Table,
} from '../../stores/sql/catalog.ts'
import { isCompatible } from '../compatibility.ts'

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
    return storage !== undefined && isCompatible(column, { storage })
  })
}

type Links = Map<string, { to: string; through: string }>

/** A table of two refs that together are its key joins the two that they point to. */
function isJoin({ fields, key }: Resource): boolean {
  return fields.length === 2 && key.length === 2 && fields.every(({ ref }) => ref)
}

/** The `links` of each resource, named after their targets where those names are free. */
export function findLinks(model: Model): Map<string, ResourceDefinition['links']> {
  const found = new Map<string, Links>()
  const add = (from: Resource, to: Resource, join: Resource) => {
    const links: Links = found.get(from.name) ?? new Map()
    const names = [from === to ? join.name : to.name, `${to.name}Via${capitalized(join.name)}`]
    const name = names.find((candidate) => isNameFree(from, candidate) && !links.has(candidate))
    if (name !== undefined) found.set(from.name, links.set(name, { to: to.name, through: join.name }))
  }
  for (const join of [...model.resources.values()].filter(isJoin)) {
    const [first, second] = join.fields.map(({ ref }: Field) => ref?.target) as [Resource, Resource]
    add(first, second, join)
    if (second !== first) add(second, first, join)
  }
  return new Map(Array.from(found, ([resource, links]) => [resource, Object.fromEntries(links)]))
}
