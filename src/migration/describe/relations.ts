import type { ResourceDefinition } from '../../model/definition.ts'
import type { Field, Model, Resource } from '../../model/model.ts'
import { capitalized } from '../../model/names.ts'
import { isNameFree, refersToKey } from '../../model/relations.ts'
import {
  type Catalog,
  type Column,
  type ForeignKey,
  sameNames,
  type Table,
} from '../../stores/sql/catalog.ts'
import { isCompatible } from '../compatibility.ts'

const isIndexable = ({ columns }: Table, name: string) =>
  columns.has(name) && columns.get(name)?.storage !== 'json'

/** The unique indexes that an API file can express. */
export function uniqueGroupsOf(table: Table): (readonly string[])[] {
  const groups = table.indexes
    .filter(
      ({ unique, plain, columns }) => unique && plain && columns.every((name) => isIndexable(table, name)),
    )
    .map(({ columns }) => [...new Set(columns)])
  return [...new Map(groups.map((group) => [JSON.stringify(group), group])).values()]
}

/** The primary key, or without one the shortest unique index on NOT NULL columns. JSON cannot be part of a key. */
export function keyOf(table: Table): readonly string[] {
  if (table.key.length > 0) return table.key.every((name) => isIndexable(table, name)) ? table.key : []
  const candidates = uniqueGroupsOf(table).filter((group) =>
    group.every((name) => !table.columns.get(name)?.nullable),
  )
  return candidates.sort((a, b) => a.length - b.length)[0] ?? []
}

/** The foreign key that makes a column a `ref`: one from this column alone to a key or unique column. */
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
  const usable = table.foreignKeys.filter(({ columns, table: name, references }) => {
    const target = tables.get(name)
    const remote = target?.columns.get(references[0] ?? '')
    if (!target || !remote || references.length > 1 || !sameNames(columns, [column.name])) return false
    const isUnique = [keyOf(target), ...uniqueGroupsOf(target)].some((group) => sameNames(group, references))
    return isUnique && isCompatible(column, { storage: remote.storage ?? 'text' })
  })
  return usable.find((key) => sameNames(key.references, keyOf(tables.get(key.table) as Table))) ?? usable[0]
}

type Links = Map<string, { to: string; through: string }>

/** A table of two refs that together are its key joins the two that they point to. */
function isJoin({ fields, key }: Resource): boolean {
  return fields.length === 2 && key.length === 2 && fields.every(refersToKey)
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
