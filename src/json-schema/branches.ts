import { isMap } from '../formats/document.ts'
import { quote } from '../schema/issues.ts'
import { getOwn } from '../schema/values.ts'
import { either } from '../schema/wording.ts'
import { type Fault, NOT_ALLOWED, unexpected } from './messages.ts'
import { knownKeys, type Subschema, withBranches } from './subschema.ts'

/** A branch of `anyOf` or `oneOf`, and why the value does not fit it. */
interface Branch {
  readonly schema: Subschema
  readonly faults: readonly Fault[]
}

export const idOf = (path: Fault['path']): string => JSON.stringify(path)

/** The fault of a branch that is for another kind of value altogether. */
const rejection = ({ faults }: Branch) => faults.find(({ path, expected }) => expected && path.length === 0)

/** One fault that lists what each of several, at the same path, expected. */
function joined(faults: readonly Fault[]): Fault {
  const [first = NOT_ALLOWED] = faults
  const all = faults.flatMap(({ expected }) => expected ?? [])
  if (all.length < 2 || !first.expected) return first
  const expected = {
    value: first.expected.value,
    kinds: all.flatMap(({ kinds }) => kinds),
    options: all.flatMap(({ options }) => options),
    isWrongType: all.every(({ isWrongType }) => isWrongType),
  }
  return unexpected(expected, first.path)
}

const faultAt = ({ faults }: Branch, key: string) =>
  faults.find(({ path }) => path.length === 1 && path[0] === key)

/** Whether a branch allows only some listed values for a key, as it does for a discriminator such as `type`. */
function listsOptionsFor({ schema }: Branch, key: string): boolean {
  const own = withBranches([schema]).flatMap(({ properties = {} }) => getOwn(properties, key) ?? [])
  return withBranches(own).some((inner) => inner.enum)
}

/** The keys whose value is not among the options of some branch. */
function keysWithWrongOption(branches: readonly Branch[]): Set<string> {
  const faults = branches.flatMap((branch) => branch.faults)
  const wrong = faults.filter(({ path, expected }) => path.length === 1 && expected?.options.length)
  return new Set(wrong.flatMap(({ path: [key] }) => (typeof key === 'string' ? [key] : [])))
}

/** How far a value is from fitting a branch. A fault counts less the deeper it lies, and each key counts once. */
function distance({ schema, faults }: Branch, value: unknown): number {
  const byKey = new Map<unknown, number>()
  for (const { path, expected, isAboutKey, code, hint } of faults) {
    const isNearMiss = hint?.startsWith('Did you mean')
    const own = code === 'missing' || isAboutKey || path.length === 0 ? 1 : expected?.isWrongType ? 0.7 : 0.6
    const weight = (own * (isNearMiss ? 0.5 : 1)) / Math.max(1, path.length)
    const before = byKey.get(path[0])
    byKey.set(path[0], before === undefined ? weight : Math.max(before, weight) + 0.01)
  }
  const known = knownKeys(schema)
  const recognised = isMap(value) ? Object.keys(value).filter((key) => known.has(key)).length : 0
  return [...byKey.values()].reduce((sum, weight) => sum + weight, 0) - recognised / 2
}

/** Joins what equally close branches say about the same value, or about the one key that each lacks. */
function joinTied([best, ...others]: readonly Branch[]): readonly Fault[] {
  if (!best) return [NOT_ALLOWED]
  const [first] = best.faults
  const lacksOneKey = ({ faults }: Branch) =>
    faults.length === 1 && faults[0]?.code === 'missing' && faults[0].path.length === 1
  if (first && lacksOneKey(best)) {
    const keys = [best, ...others].filter(lacksOneKey).map(({ faults }) => String(faults[0]?.path[0]))
    const alternatives = [...new Set(keys)]
    const message = `Missing: expected the key ${either(alternatives.map(quote))}.`
    if (alternatives.length > 1) return [{ ...first, message, alternatives }]
  }
  const rivals = others.flatMap(({ faults }) => faults).filter(({ expected }) => expected)
  return best.faults.map((fault) =>
    fault.expected
      ? { ...fault, ...joined([fault, ...rivals.filter(({ path }) => idOf(path) === idOf(fault.path))]) }
      : fault,
  )
}

/** The faults of the branch that a value comes closest to, where it fits none. */
export function closestBranch(all: readonly Branch[], value: unknown): readonly Fault[] {
  let branches = all.filter((branch) => !rejection(branch))
  if (branches.length === 0) return [joined(all.flatMap((branch) => rejection(branch) ?? []))]
  for (const key of keysWithWrongOption(branches)) {
    const chosen = branches.filter((branch) => !faultAt(branch, key)?.expected)
    if (chosen.some((branch) => !faultAt(branch, key) && listsOptionsFor(branch, key))) branches = chosen
    // If the discriminator names no branch, the other keys cannot be judged.
    const faults = chosen.length === 0 ? branches.flatMap((branch) => faultAt(branch, key) ?? []) : []
    if (new Set(faults.map(({ message }) => message)).size > 1) return [joined(faults)]
  }
  const distances = branches.map((branch) => distance(branch, value))
  const least = distances.reduce((a, b) => Math.min(a, b))
  return joinTied(branches.filter((_, index) => distances[index] === least))
}
