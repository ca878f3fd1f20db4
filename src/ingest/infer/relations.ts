import { quote } from '../../schema/issues.ts'
import { type Draft, type DraftField, refStem } from './draft.ts'
import { type Key, MIXED_KEY, TEXT_KEY } from './keys.ts'

/** A resource in the making. */
export interface Sketch {
  readonly name: string
  readonly draft: Draft
  readonly key: Key
  readonly refs: Map<DraftField, Sketch>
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
function meanings(stem: string): (string | undefined)[] {
  const word = fold(stem)
  const changed = [word.replace(/y$/, 'ies'), word.replace(/fe?$/, 'ves'), word.replace(/is$/, 'es')]
  return [`${word}s`, `${word}es`, ...changed, IRREGULAR_PLURALS.get(word), word]
}

function namedTarget(field: DraftField, own: Sketch, byName: Map<string | undefined, Sketch>) {
  const stem = refStem(field.name)
  if (stem === undefined || !field.distinct?.size) return undefined
  const name = meanings(stem).find((meaning) => byName.has(meaning))
  if (name === undefined) return fold(stem) === 'parent' ? own : undefined
  // A userId in users names the row itself, not another.
  return byName.get(name) === own && !field.repeats ? undefined : byName.get(name)
}

function objection({ type, distinct = new Set() }: DraftField, { name, key }: Sketch): string | undefined {
  const keys = key.field?.distinct
  if (!keys) return `the rows of ${name} have no id of their own`
  const absent = [...distinct].find((value) => !keys.has(value))
  if (absent !== undefined) return `no row of ${name} has the id ${quote(absent)}`
  const asWritten = key.type === 'int' ? type === 'int' : TEXT_KEY.test(String(type))
  const becomesText = /^(?:bigint|decimal)/.test(key.type) || MIXED_KEY.test(String(key.field?.type))
  return asWritten || becomesText ? undefined : `its values are not of the type of the ids of ${name}`
}

/** Makes a ref of each field that is named after a resource, where every value is a key of that resource. */
export function findRefs(sketches: readonly Sketch[]): void {
  const byName = new Map<string | undefined, Sketch>(sketches.map((sketch) => [fold(sketch.name), sketch]))
  for (const sketch of sketches) {
    for (const field of sketch.draft.fields) {
      const target = namedTarget(field, sketch, byName)
      const reason = target && objection(field, target)
      if (reason) sketch.notes.push(`${quote(field.name)} is not a ref, because ${reason}.`)
      else if (target) sketch.refs.set(field, target)
    }
  }
}

/** Each resource after those that it needs. In a circle, one whose way on is optional goes first. */
export function fillingOrder(sketches: readonly Sketch[]): Sketch[] {
  const waiting = new Set(sketches)
  const order: Sketch[] = []
  const unmet = (sketch: Sketch) =>
    [...sketch.refs].filter(([, target]) => target !== sketch && waiting.has(target))
  while (waiting.size > 0) {
    const candidates = [...waiting]
    const next =
      candidates.find((sketch) => unmet(sketch).length === 0) ??
      candidates.find((sketch) => unmet(sketch).every(([field]) => field.optional)) ??
      (candidates[0] as Sketch)
    order.push(next)
    waiting.delete(next)
  }
  return order
}
