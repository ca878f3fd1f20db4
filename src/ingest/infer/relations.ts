import { quote } from '../../schema/issues.ts'
import { type Draft, type DraftField, refStem } from './draft.ts'
import { type Key, MIXED_KEY, TEXT_KEY } from './keys.ts'

/** A draft whose name and key are chosen, and whose refs are still being found. */
export interface Candidate {
  readonly name: string
  readonly draft: Draft
  readonly key: Key
  readonly refs: Map<DraftField, Candidate>
  readonly notes: string[]
}

const IRREGULAR_PLURALS = new Map([
  ['person', 'people'],
  ['child', 'children'],
  ['man', 'men'],
  ['woman', 'women'],
])

const fold = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '')

/** The names of the resources that a field such as `categoryId` may mean. */
function resourceNamesFor(stem: string): (string | undefined)[] {
  const word = fold(stem)
  const changed = [word.replace(/y$/, 'ies'), word.replace(/fe?$/, 'ves'), word.replace(/is$/, 'es')]
  return [`${word}s`, `${word}es`, ...changed, IRREGULAR_PLURALS.get(word), word]
}

function namedTarget(field: DraftField, own: Candidate, byName: Map<string | undefined, Candidate>) {
  const stem = refStem(field.name)
  if (stem === undefined || !field.distinct?.size) return undefined
  const name = resourceNamesFor(stem).find((each) => byName.has(each))
  if (name === undefined) return fold(stem) === 'parent' ? own : undefined
  // A userId in users names the row itself, not another.
  return byName.get(name) === own && !field.repeats ? undefined : byName.get(name)
}

function whyNotRef({ type, distinct = new Set() }: DraftField, { name, key }: Candidate): string | undefined {
  const keys = key.field?.distinct
  if (!keys) return `the rows of ${name} have no id of their own`
  const absent = [...distinct].find((value) => !keys.has(value))
  if (absent !== undefined) return `no row of ${name} has the id ${quote(absent)}`
  const asWritten = key.type === 'int' ? type === 'int' : TEXT_KEY.test(String(type))
  const becomesText = /^(?:bigint|decimal)/.test(key.type) || MIXED_KEY.test(String(key.field?.type))
  return asWritten || becomesText ? undefined : `its values are not of the type of the ids of ${name}`
}

/** Makes a ref of each field that is named after a resource, where every value is a key of that resource. */
export function findRefs(candidates: readonly Candidate[]): void {
  const byName = new Map<string | undefined, Candidate>(
    candidates.map((candidate) => [fold(candidate.name), candidate]),
  )
  for (const candidate of candidates) {
    for (const field of candidate.draft.fields) {
      const target = namedTarget(field, candidate, byName)
      const reason = target && whyNotRef(field, target)
      if (reason) candidate.notes.push(`${quote(field.name)} is not a ref, because ${reason}.`)
      if (reason || !target) continue
      candidate.refs.set(field, target)
      if (target.key.type !== 'int' && /int|float/.test(String(field.type).replace('bigint', ''))) {
        candidate.notes.push(
          `The numbers in ${quote(field.name)} are now text, as the ids of ${target.name} are.`,
        )
      }
    }
  }
}

/** Puts each resource after those that it refers to. In a cycle, one whose refs are optional goes first. */
export function importOrder(candidates: readonly Candidate[]): Candidate[] {
  const waiting = new Set(candidates)
  const order: Candidate[] = []
  const unmet = (candidate: Candidate) =>
    [...candidate.refs].filter(([, target]) => target !== candidate && waiting.has(target))
  while (waiting.size > 0) {
    const remaining = [...waiting]
    const next =
      remaining.find((candidate) => unmet(candidate).length === 0) ??
      remaining.find((candidate) => unmet(candidate).every(([field]) => field.optional)) ??
      (remaining[0] as Candidate)
    order.push(next)
    waiting.delete(next)
  }
  return order
}
