import { isMap } from '../formats/document.ts'
import { valueAt } from '../formats/json/pointer.ts'
import { MAX_ISSUES, type Path } from '../schema/issues.ts'
import { nearest } from '../schema/nearest.ts'
import { idOf } from './branches.ts'
import type { Explainer } from './explain.ts'
import type { Linked } from './link.ts'
import { type Fault, unknownKey } from './messages.ts'
import { namedKeys, type Subschema, schemasOfEntry, withBranches } from './subschema.ts'

/** Each trial copies the map, which may be large. */
const MAX_SUSPECTS_IN_MAP = 10

/** A key of the map at `path`, and the names that it may be a misspelling of. */
interface Suspect {
  readonly path: Path
  readonly key: string
  readonly candidates: readonly string[]
}

interface Correction {
  readonly path: Path
  readonly key: string
  readonly meant: string
}

/** A copy of the data with the key corrected. Only what lies on the path is copied. */
function corrected(data: unknown, { path, key, meant }: Correction): unknown {
  const [step, ...rest] = path
  const inner = (value: unknown) => corrected(value, { path: rest, key, meant })
  if (Array.isArray(data)) return data.with(Number(step), inner(data[Number(step)]))
  const entries = Object.entries(Object(data)).map(([name, value]) => {
    if (step === undefined) return [name === key ? meant : name, value]
    return [name, name === step ? inner(value) : value]
  })
  return Object.fromEntries(entries)
}

const startsWith = (path: Path, start: Path) => start.every((step, index) => path[index] === step)

/** A path into the corrected data, as one into the data before that correction. */
const asWritten = (steps: Path, { path, key, meant }: Correction): Path =>
  startsWith(steps, [...path, meant]) ? steps.with(path.length, key) : steps

/** The keys, in the maps at and above each fault, that are close to a name which the map lacks. */
function* suspectsOf(
  faults: readonly Fault[],
  data: unknown,
  { root, patterns }: Linked,
): Generator<Suspect> {
  const visited = new Map<string, Subschema[]>()
  for (const fault of faults) {
    let schemas: Subschema[] = []
    for (let length = 0; length <= fault.path.length; length++) {
      const path = fault.path.slice(0, length)
      const step = path.at(-1)
      const known = visited.get(idOf(path))
      schemas = known ?? withBranches(step === undefined ? [root] : schemasOfEntry(schemas, step, patterns))
      visited.set(idOf(path), schemas)
      const map = valueAt(data, path.map(String))
      if (known || !isMap(map)) continue
      const here = faults.filter((other) => other.path.length === length + 1 && startsWith(other.path, path))
      yield* [...suspectsIn(map, path, namedKeys(schemas), here)].slice(0, MAX_SUSPECTS_IN_MAP)
    }
  }
}

function* suspectsIn(
  map: object,
  path: Path,
  names: ReadonlySet<string>,
  faults: readonly Fault[],
): Generator<Suspect> {
  const keysWith = (code: string) =>
    faults.filter((fault) => fault.code === code).map((fault) => String(fault.path.at(-1)))
  const [missing, unknown] = [keysWith('missing'), keysWith('unknown_key')]
  const absent = [...names].filter((name) => !Object.hasOwn(map, name))
  for (const key of Object.keys(map)) {
    const isUnknown = unknown.includes(key)
    if (names.has(key) && !isUnknown) continue
    const longerOrShorter = missing.find(
      (name) => isUnknown && (key.startsWith(name) || name.startsWith(key)),
    )
    const candidates = [nearest(key, absent), nearest(key, missing), longerOrShorter].filter(
      (name) => name !== undefined,
    )
    if (candidates.length > 0) yield { path, key, candidates: [...new Set(candidates)] }
  }
}

function withoutMisspeltAsMissing(faults: readonly Fault[]): readonly Fault[] {
  const meant = new Set(
    faults.flatMap(({ path, meant }) => (meant === undefined ? [] : idOf([...path.slice(0, -1), meant]))),
  )
  return faults.filter(({ code, path }) => code !== 'missing' || !meant.has(idOf(path)))
}

/**
 * The faults of a document. A misspelt key also makes the right one missing, and may lead the data into the
 * wrong branch. So each likely misspelling is corrected on trial, and if that helps, it is the only fault reported.
 */
export function faultsOf(document: unknown, linked: Linked, explainer: Explainer): readonly Fault[] {
  let best = { data: document, faults: explainer.faults(linked.root, document) }
  // Where the search for faults was cut short, their number cannot show that a correction helps.
  if (best.faults.length >= MAX_ISSUES) return withoutMisspeltAsMissing(best.faults)
  const corrections: Correction[] = []
  // The deepest come first, so that correcting one key leaves the paths of the others as they are.
  const suspects = [...suspectsOf(best.faults, document, linked)].sort(
    (a, b) => b.path.length - a.path.length,
  )
  for (const { path, key, candidates } of suspects.slice(0, MAX_ISSUES)) {
    const before = best.data
    const map = Object(valueAt(before, path.map(String)))
    let helpful: Correction | undefined
    for (const meant of candidates.filter((name) => !Object.hasOwn(map, name))) {
      const data = corrected(before, { path, key, meant })
      const faults = explainer.faults(linked.root, data)
      if (faults.length >= best.faults.length) continue
      best = { data, faults }
      helpful = { path, key, meant }
    }
    if (helpful) corrections.push(helpful)
  }
  return [
    ...corrections.map(({ path, key, meant }) => ({ ...unknownKey(key, meant), path: [...path, key] })),
    ...best.faults.map((fault) => ({ ...fault, path: corrections.reduceRight(asWritten, fault.path) })),
  ]
}
