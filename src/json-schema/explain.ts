import { isMap } from '../formats/document.ts'
import { MAX_ISSUES, type Path } from '../schema/issues.ts'
import { nearest } from '../schema/nearest.ts'
import { closestBranch, idOf } from './branches.ts'
import type { Failure } from './compiler.ts'
import type { Evaluation } from './evaluation.ts'
import {
  assertionFault,
  type Fault,
  forbiddenKeys,
  keyPatternHint,
  NOT_ALLOWED,
  unknownKey,
} from './messages.ts'
import { withKindOfText } from './quoting.ts'
import { knownKeys, NOTHING, type Subschema, withBranches, wrongDiscriminator } from './subschema.ts'

/** Some faults are dropped later, so more are collected than are shown. */
const MAX_FAULTS = 3 * MAX_ISSUES

/** Past this, a branch with the wrong discriminator is not looked into, since compiling them all takes seconds. */
const MANY_BRANCHES = 30

const FITS_SEVERAL: Fault = {
  ...NOT_ALLOWED,
  message: 'This value fits several options of "oneOf" in the schema, and must fit exactly one.',
}

function below(key: string | number, fault: Fault): Fault {
  const causes = fault.causes?.map((cause) => [key, ...cause])
  return { ...fault, path: [key, ...fault.path], causes }
}

/** The keys that a schema requires, of those that a map has. */
function requiredIn(schema: Subschema, map: object): string[] {
  return withBranches([schema]).flatMap(({ required = [] }) =>
    required.filter((key) => Object.hasOwn(map, key)),
  )
}

/** Of several faults of one value, the one with the lowest rank is reported. */
function rank({ expected, isVague, causes = [] }: Fault): number {
  const own = isVague ? 4 : expected?.isWrongType ? 0 : 2
  return own + (expected?.options.length ? 0 : 1) + (causes.length > 0 ? 5 : 0)
}

/** A map that lacks one of several keys has no second fault if one of those keys is missing anyway. */
function withoutSettledChoices(faults: readonly Fault[]): readonly Fault[] {
  const missing = new Set(
    faults.flatMap(({ code, path, alternatives }) => (code === 'missing' && !alternatives ? idOf(path) : [])),
  )
  return faults.filter(
    ({ path, alternatives }) => !alternatives?.some((key) => missing.has(idOf(path.with(-1, key)))),
  )
}

/** Leaves one fault for each value, and drops those that follow from another. */
function withoutConsequences(faults: readonly Fault[]): readonly Fault[] {
  if (faults.length < 2) return faults
  const byPath = new Map<string, Fault>()
  for (const fault of faults) {
    const rival = byPath.get(idOf(fault.path))
    if (!rival || rank(fault) < rank(rival)) byPath.set(idOf(fault.path), fault)
  }
  const ancestorsOf = (path: Path) => path.map((_, length) => idOf(path.slice(0, length)))
  const withFaultsInside = new Set(faults.flatMap(({ path }) => ancestorsOf(path)))
  return [...byPath].flatMap(([id, fault]) => {
    const { path, isVague, causes = [] } = fault
    const isInRejected = ancestorsOf(path).some((above) => {
      const outer = byPath.get(above)
      return outer?.expected?.isWrongType || outer?.isAboutKey
    })
    // Of two faults that each decided the other's condition, the one under fewer conditions stays.
    const hasWrongCause = causes.some((cause) => {
      const other = byPath.get(idOf(cause))
      return other !== undefined && (other.causes?.length ?? 0) < causes.length
    })
    return isInRejected || hasWrongCause || (isVague && withFaultsInside.has(id)) ? [] : [fault]
  })
}

/** Turns the failures that Ajv finds into one fault for each mistake. */
export class Explainer {
  readonly #evaluation: Evaluation
  readonly #known = new Map<Subschema, Map<unknown, readonly Fault[]>>()

  constructor(evaluation: Evaluation) {
    this.#evaluation = evaluation
  }

  /** Empty only if the value fits. */
  faults(schema: Subschema, value: unknown): readonly Fault[] {
    if (this.#evaluation.fits(schema, value)) return []
    const known = this.#known.get(schema) ?? new Map<unknown, readonly Fault[]>()
    this.#known.set(schema, known)
    const faults = known.get(value) ?? this.#explain(schema, value)
    known.set(value, faults)
    return faults
  }

  #explain(schema: Subschema, value: unknown): readonly Fault[] {
    if (schema === NOTHING) return [NOT_ALLOWED]
    const faults: Fault[] = []
    for (const failure of this.#evaluation.failures(schema, value)) {
      if (faults.length >= MAX_FAULTS) break
      faults.push(...this.#faultsOf(failure, schema, value))
    }
    const reported = withoutConsequences(withoutSettledChoices(faults)).map((fault) =>
      withKindOfText(fault, (text) => this.faults(schema, text)),
    )
    return reported.length > 0 ? reported : [faults[0] ?? NOT_ALLOWED]
  }

  #faultsOf(failure: Failure, schema: Subschema, value: unknown): readonly Fault[] {
    const { keyword, inner, key } = failure
    switch (keyword) {
      case 'anyOf':
      case 'oneOf':
        return inner ? [] : this.#union(schema[keyword] ?? [], value)
      case 'not':
        return [this.#negation(schema.not ?? NOTHING, value)]
      case 'if':
        return []
      case 'then':
      case 'else':
        return this.#conditional(schema.if ?? NOTHING, inner ?? NOTHING, value)
      case 'propertyNames':
        return inner && key !== undefined ? [this.#wrongKey(inner, key)] : []
      case 'contains':
        if (inner) return []
    }
    if (!inner) return [assertionFault(failure, schema, value)]
    if (key === undefined) return this.faults(inner, value)
    if (inner === NOTHING && isMap(value)) return [this.#extraKey(schema, key, value)]
    const step = Array.isArray(value) ? Number(key) : key
    return this.faults(inner, Reflect.get(Object(value), key)).map((fault) => below(step, fault))
  }

  #extraKey(schema: Subschema, key: string, map: Record<string, unknown>): Fault {
    const names = knownKeys(schema)
    if (names.has(key)) {
      // A key of a branch is unevaluated when a wrong value keeps the map out of that branch.
      const conditions = withBranches([schema]).flatMap((inner) => (inner.if ? [...knownKeys(inner.if)] : []))
      const causes = schema.unevaluatedProperties && [...new Set(conditions)].map((name) => [name])
      return { ...forbiddenKeys([key], map), causes }
    }
    const fault = unknownKey(
      key,
      nearest(key, names, (name) => !Object.hasOwn(map, name)),
    )
    return { ...fault, hint: fault.hint ?? keyPatternHint(schema) }
  }

  #wrongKey(schema: Subschema, key: string): Fault {
    const [{ message, hint, expected, isVague } = NOT_ALLOWED] = this.faults(schema, key)
    if (expected?.options.length) return { ...unknownKey(key), hint }
    const reason = isVague ? '' : ` ${message}`
    return { path: [key], code: 'invalid_key', message: `The key is not allowed.${reason}`, isAboutKey: true }
  }

  #union(schemas: readonly Subschema[], value: unknown): readonly Fault[] {
    const fitting = schemas.filter((schema) => this.#evaluation.fits(schema, value))
    if (fitting.length === 0) {
      const isWide = schemas.length > MANY_BRANCHES
      const branches = schemas
        .filter((schema) => schema !== NOTHING)
        .map((schema) => ({
          schema,
          faults: (isWide && this.#discriminatorFaults(schema, value)) || this.faults(schema, value),
        }))
      return closestBranch(branches, value)
    }
    if (!isMap(value)) return [FITS_SEVERAL]
    const required = fitting.map((schema) => requiredIn(schema, value))
    const distinctive = required.map((keys) =>
      keys.find((key) => !required.every((other) => other.includes(key))),
    )
    const keys = [...new Set(distinctive)].filter((key) => key !== undefined)
    return [keys.length > 1 ? forbiddenKeys(keys, value) : FITS_SEVERAL]
  }

  #discriminatorFaults(branch: Subschema, value: unknown): readonly Fault[] | undefined {
    for (const schema of [branch, ...(branch.allOf ?? [])]) {
      const key = wrongDiscriminator(schema, value)
      if (key === undefined) continue
      return this.faults(schema.properties?.[key] ?? NOTHING, Object(value)[key]).map((fault) =>
        below(key, fault),
      )
    }
    return undefined
  }

  #negation(schema: Subschema, value: unknown): Fault {
    if (!isMap(value)) return NOT_ALLOWED
    const fitting = withBranches([schema]).filter(
      (inner) => inner.required && this.#evaluation.fits(inner, value),
    )
    const [{ required = [], properties } = {}] = fitting
    // With `properties`, it is the values of the keys that are forbidden.
    return required.length === 0 || properties ? NOT_ALLOWED : forbiddenKeys(required, value)
  }

  #conditional(condition: Subschema, branch: Subschema, value: unknown): readonly Fault[] {
    const unmet = this.faults(condition, value).map(({ path }) => path)
    const causes = unmet.length > 0 ? unmet : [...knownKeys(condition)].map((key) => [key])
    return this.faults(branch, value).map((fault) => ({
      ...fault,
      causes: [...causes, ...(fault.causes ?? [])],
    }))
  }
}
