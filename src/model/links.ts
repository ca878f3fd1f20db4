import { quote } from '../schema/issues.ts'
import type { Declaration } from './declarations.ts'
import { draftResource, type ResourceDraft } from './draft.ts'
import { draftField } from './field.ts'
import type { Field, Join, Resource } from './model.ts'
import { capitalized, fitName, type StoredNames } from './names.ts'
import type { Place } from './place.ts'
import { addRelation, isNameFree, refersToKey } from './relations.ts'

type Resources = ReadonlyMap<string, ResourceDraft>

function sideOfJoin(name: string, target: Resource) {
  const key = target.key[0] as Field
  const field = draftField(fitName(name), key.schema)
  field.ref = { target, field: key, onDelete: 'cascade' }
  return field
}

/** These names are part of the stored format. A link named after its target is the same from both sides. */
function layoutOfJoin(resource: Resource, link: string, target: Resource) {
  const isMutual = link === target.name && target !== resource
  const [first, second] = isMutual && target.table < resource.table ? [target, resource] : [resource, target]
  return {
    first,
    second,
    tableName: fitName(`${first.table}_${isMutual ? second.table : link}`),
    identity: JSON.stringify([first.name, isMutual ? second.name : link]),
  }
}

/** The many-to-many relations of a model, and the join tables that Kairos makes for them. */
export class Links {
  readonly tables = new Map<string, ResourceDraft>()
  readonly #resources: Resources
  readonly #tableNames: StoredNames | undefined

  constructor(resources: Resources, tableNames: StoredNames | undefined) {
    this.#resources = resources
    this.#tableNames = tableNames
  }

  addDeclared(resource: ResourceDraft, { definition, place }: Declaration): void {
    const renamed = new Map(Object.entries(definition.renamed ?? {}))
    for (const [name, link, at] of place.at('links').entries(definition.links)) {
      const { to, through } = typeof link === 'string' ? { to: link, through: undefined } : link
      const target = at.at('to').find(to, this.#resources, 'resource')
      if (!target) continue
      const unfit = [resource, target].find(({ key, source }) => key.length !== 1 || source)
      if (unfit) {
        at.fault(`${quote(unfit.name)} cannot be linked.`, 'Both sides need a table with a key of one field.')
      } else if (!isNameFree(resource, name)) {
        at.key.fault(`${quote(name)} is already a field or a relation.`, 'Give the link another name.')
      } else {
        const join =
          through === undefined
            ? this.#ownJoin(resource, name, target, at, renamed.get(name))
            : this.#givenJoin(resource, through, target, at.at('through'))
        if (join) addRelation(resource, [name], relationOver(join))
      }
    }
  }

  /** Adds the inverse of each link to its target, unless the target declares it. */
  addInverseRelations(resource: ResourceDraft): void {
    for (const { name, target, through } of [...resource.relations.values()]) {
      if (!through || [...target.relations.values()].some((other) => other.through?.from === through.to)) {
        continue
      }
      const isPlain = name === target.name
      const names = [...(isPlain ? [resource.name] : []), `${resource.name}By${capitalized(name)}`]
      const back = relationOver({ table: through.table, from: through.to, to: through.from })
      addRelation(this.#resources.get(target.name) as ResourceDraft, names, back)
    }
  }

  #ownJoin(resource: Resource, name: string, target: Resource, place: Place, oldName?: string): Join {
    const { first, second, tableName, identity } = layoutOfJoin(resource, name, target)
    let table = this.tables.get(identity)
    if (!table) {
      const secondColumn = second === first ? `linked_${second.table}_id` : `${second.table}_id`
      const fields = [sideOfJoin(`${first.table}_id`, first), sideOfJoin(secondColumn, second)]
      table = Object.assign(draftResource(tableName, 'join', fields), { key: fields })
      this.#tableNames?.claim(tableName, place.key, 'Rename the link, or name its join table with through.')
      this.tables.set(identity, table)
    }
    if (oldName !== undefined) table.renamedFrom = layoutOfJoin(resource, oldName, target).tableName
    const [from, to] = (first === resource ? table.fields : table.fields.toReversed()) as [Field, Field]
    return { table, from, to }
  }

  #givenJoin(resource: Resource, through: string, target: Resource, place: Place): Join | undefined {
    const table = place.find(through, this.#resources, 'resource')
    if (!table) return undefined
    if (table.owner) {
      return place.fault(
        `A link through ${quote(through)} would show the rows of every owner.`,
        `Take the link out, and use the paths and includes of ${quote(through)} itself.`,
      )
    }
    const sides = table.fields
      .filter(refersToKey)
      .filter(({ ref }) => ref?.target === resource || ref?.target === target)
    const from = sides.find(({ ref }) => ref?.target === resource)
    const to = sides.find((field) => field !== from && field.ref?.target === target)
    if (from && to && sides.length === 2 && !table.source) return { table, from, to }
    return place.fault(
      `${quote(through)} does not join ${quote(resource.name)} and ${quote(target.name)}.`,
      'It needs a table with exactly one ref to the key of each.',
    )
  }
}

function relationOver(through: Join) {
  const [own, target] = [through.from, through.to].map(({ ref }) => ref?.target) as [Resource, Resource]
  return {
    kind: 'links',
    target,
    local: own.key[0] as Field,
    remote: target.key[0] as Field,
    through,
  } as const
}
