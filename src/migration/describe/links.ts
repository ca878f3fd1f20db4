import type { ResourceDefinition } from '../../model/definition.ts'
import type { Field, Model, Resource } from '../../model/model.ts'
import { capitalized } from '../../model/names.ts'
import { isNameFree } from '../../model/relations.ts'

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
