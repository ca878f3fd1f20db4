import type { ResourceDraft } from './draft.ts'
import type { Field, Relation, Resource } from './model.ts'
import { capitalized } from './names.ts'

export const isNameFree = (resource: Resource, name: string): boolean =>
  !resource.fieldsByName.has(name) && !resource.relations.has(name)

/** Adds a relation under the first of `names` that is free, or else under the last with a number. */
export function addRelation(
  resource: ResourceDraft,
  names: string[],
  relation: Omit<Relation, 'name'>,
): void {
  let name = names.find((candidate) => isNameFree(resource, candidate))
  for (let number = 2; name === undefined; number++) {
    if (isNameFree(resource, `${names.at(-1)}${number}`)) name = `${names.at(-1)}${number}`
  }
  resource.relations.set(name, { name, ...relation })
}

/** `author` for `authorId`, `author_id` or `authorID`. A name such as `paid` has no suffix. */
const withoutKeySuffix = ({ name }: Field) => name.replace(/(?<=.)(?:[_ -]id|[_ -]?I[dD])$/s, '')

/** Each `ref` leads to one row. Where it has no name of its own, the row takes the place of the key. */
export function addWaysThere(resource: ResourceDraft): void {
  for (const local of resource.fields) {
    const remote = local.ref?.target.key[0]
    if (!local.ref || !remote) continue
    const short = withoutKeySuffix(local)
    const isShared = resource.fields.some(
      (other) => other !== local && other.ref && withoutKeySuffix(other) === short,
    )
    const name = isNameFree(resource, short) && !isShared ? short : local.name
    resource.relations.set(name, { name, kind: 'one', target: local.ref.target, local, remote })
  }
}

/** The way back is named after this resource, and also after the field where there are several. */
export function addWaysBack(resource: ResourceDraft, resources: ReadonlyMap<string, ResourceDraft>): void {
  const ways = [...resource.relations.values()].filter(({ kind }) => kind === 'one')
  for (const { name, target, local, remote } of ways) {
    const isOnlyWay = ways.every((other) => other.local === local || other.target !== target)
    const names = [...(isOnlyWay ? [resource.name] : []), `${resource.name}By${capitalized(name)}`]
    const way = { kind: 'many', target: resource, local: remote, remote: local } as const
    addRelation(resources.get(target.name) as ResourceDraft, names, way)
  }
}
