import type { ResourceDraft } from './draft.ts'
import type { Field, Relation, Resource } from './model.ts'
import { capitalized } from './names.ts'

export const isNameFree = (resource: Resource, name: string): boolean =>
  !resource.fieldsByName.has(name) && !resource.relations.has(name)

/** Whether a field is a `ref` to its target's key, rather than to a unique field. Links need such refs. */
export const refersToKey = ({ ref }: Field): boolean =>
  ref?.target.key.length === 1 && ref.target.key[0] === ref.field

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

/** Adds a to-one relation for each `ref`. If it has the field's name, an included row replaces the value. */
export function addForwardRelations(resource: ResourceDraft): void {
  for (const local of resource.fields) {
    if (!local.ref) continue
    const { target, field: remote } = local.ref
    const short = withoutKeySuffix(local)
    const isShared = resource.fields.some(
      (other) => other !== local && other.ref && withoutKeySuffix(other) === short,
    )
    const name = isNameFree(resource, short) && !isShared ? short : local.name
    resource.relations.set(name, { name, kind: 'one', target, local, remote })
  }
}

/** An inverse relation is named after this resource, and also after the field if several refs share a target. */
export function addInverseRelations(
  resource: ResourceDraft,
  resources: ReadonlyMap<string, ResourceDraft>,
): void {
  const forward = [...resource.relations.values()].filter(({ kind }) => kind === 'one')
  for (const { name, target, local, remote } of forward) {
    const isOnlyRef = forward.every((other) => other.local === local || other.target !== target)
    const names = [...(isOnlyRef ? [resource.name] : []), `${resource.name}By${capitalized(name)}`]
    const inverse = { kind: 'many', target: resource, local: remote, remote: local } as const
    addRelation(resources.get(target.name) as ResourceDraft, names, inverse)
  }
}
