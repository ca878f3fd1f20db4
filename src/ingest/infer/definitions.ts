import type { ResourceDefinition } from '../../model/definition.ts'
import { fitName } from '../../model/names.ts'
import { quote } from '../../schema/issues.ts'
import { type Draft, type DraftField, freeName, type Shape, shorthandEntry } from './draft.ts'
import { findKey } from './keys.ts'
import { type Candidate, findRefs, importOrder } from './relations.ts'

/** A resource as it will be written to the API file. */
export interface InferredResource {
  readonly name: string
  readonly draft: Draft
  readonly definition: ResourceDefinition
  /** What was decided for the user, and why. */
  readonly notes: readonly string[]
  /** Resources are imported in this order, so that the rows which a ref points to exist. */
  readonly importOrder: number
}

/** A name that suits a URL, a table and a `ref(…)`. */
function resourceName(wanted: string, taken: Set<string>): string {
  const plain = wanted.replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-').replace(/^(?:[-_]|sqlite_)+|-$/gi, '')
  return freeName(fitName(plain || 'rows'), taken)
}

/** Column names for the fields whose own names a database would reject. */
function columnsFor(names: readonly string[]): Record<string, string> | undefined {
  const taken = new Set<string>()
  const renamed = names
    .map((name) => [name, freeName(fitName(name.replace(/\p{Cc}+/gu, ' ').trim() || 'unnamed'), taken)])
    .filter(([name, column]) => name !== column)
  return renamed.length > 0 ? Object.fromEntries(renamed) : undefined
}

function definitionOf(candidate: Candidate, order: readonly Candidate[]): ResourceDefinition {
  const { draft, key, refs } = candidate
  const shapeOf = (field: DraftField): Shape => {
    const target = refs.get(field)
    if (!target) return field
    // Of two rows that need each other, one has to be created first.
    const comesLater = order.indexOf(target) > order.indexOf(candidate)
    return { type: `ref(${target.name})`, optional: field.optional || comesLater }
  }
  const others = draft.fields.filter((field) => field !== key.field)
  const isImplied = key.name === 'id' && key.type === 'int' && others.length > 0
  const fields = Object.fromEntries([
    ...(isImplied ? [] : [shorthandEntry(key.name, { type: key.type, optional: false })]),
    ...others.map((field) => shorthandEntry(field.name, shapeOf(field))),
  ])
  const columns = columnsFor([key.name, ...others.map(({ name }) => name)])
  return {
    ...(key.name !== 'id' && { key: key.name }),
    ...(key.generated && { generated: key.name }),
    fields,
    ...(columns && { columns }),
  }
}

/** Chooses the names, keys and refs of drafts. */
export function inferResources(drafts: readonly Draft[]): InferredResource[] {
  const taken = new Set<string>()
  const candidates = drafts.map((draft): Candidate => {
    const name = resourceName(draft.name, taken)
    const key = findKey(draft)
    const renamed =
      name === draft.name ? [] : [`This is ${quote(draft.name)}, under a name that suits a URL.`]
    const notes = [...renamed, ...draft.notes, ...(key.note && draft.fields.length > 0 ? [key.note] : [])]
    return { name, draft, key, refs: new Map(), notes }
  })
  findRefs(candidates)
  const order = importOrder(candidates)
  return candidates.map((candidate) => {
    const { name, draft, notes } = candidate
    return {
      name,
      draft,
      notes,
      definition: definitionOf(candidate, order),
      importOrder: order.indexOf(candidate),
    }
  })
}
