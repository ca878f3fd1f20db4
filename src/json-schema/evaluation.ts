import { holdsTagged, Tagged } from '../formats/tagged.ts'
import { schemaError } from '../schema/issues.ts'
import { withoutBigint } from './assertions.ts'
import type { Compiler, Failure } from './compiler.ts'
import type { Linked } from './link.ts'
import { hasCollectionOption, NOTHING, type Subschema, wrongDiscriminator } from './subschema.ts'
import { unevaluatedFailures } from './unevaluated.ts'

/** A value `maybe` fits if that depends on what an application makes of a YAML tag in it. */
type Verdict = 'yes' | 'no' | 'maybe'

const PENDING = Symbol('pending')

/** A map or a list with a tagged value inside cannot be compared with those that an `enum` lists. */
const mayEqualOption = (schema: Subschema, value: unknown) =>
  hasCollectionOption(schema) && holdsTagged(value)

/** The verdicts on one document. They are remembered, so that nested branches take no exponential time. */
export class Evaluation {
  readonly #compiler: Compiler
  readonly #linked: Linked
  readonly #verdicts = new Map<Subschema, Map<unknown, Verdict | typeof PENDING>>()
  /** How many verdicts have been `maybe`. A check that raises this count has met a tag. */
  #doubts = 0

  constructor(compiler: Compiler, linked: Linked) {
    this.#compiler = compiler
    this.#linked = linked
  }

  readonly fits = (schema: Subschema, value: unknown): boolean => {
    const verdict = this.#verdict(schema, value)
    if (verdict === 'maybe') this.#doubts++
    return verdict !== 'no'
  }

  /** Why a value does not fit, one level deep. Empty if it fits. */
  failures(schema: Subschema, value: unknown): readonly Failure[] {
    const before = this.#doubts
    let failures = this.#compiler.checkOf(schema)(withoutBigint(value), this.fits)
    if (schema.unevaluatedProperties || schema.unevaluatedItems) {
      failures = [...failures, ...unevaluatedFailures(schema, value, this.fits, this.#linked)]
    }
    if (failures.length > 0 && mayEqualOption(schema, value)) this.#doubts++
    return this.#doubts === before
      ? failures
      : failures.filter((failure) => !this.#mayPass(failure, schema, value))
  }

  /** Ajv takes `maybe` for `yes`, which is too strict for the keywords that can fail because something fits. */
  #mayPass({ keyword, params }: Failure, schema: Subschema, value: unknown): boolean {
    const verdictOf = (inner: Subschema | undefined) => (inner ? this.#verdict(inner, value) : 'yes')
    switch (keyword) {
      case 'not':
        return verdictOf(schema.not) === 'maybe'
      case 'if':
      case 'then':
        return verdictOf(schema.if) === 'maybe' && verdictOf(schema.else) !== 'no'
      case 'oneOf': {
        const verdicts = schema.oneOf?.map(verdictOf) ?? []
        return verdicts.includes('maybe') && verdicts.filter((verdict) => verdict === 'yes').length <= 1
      }
      case 'contains':
        return params.maxContains !== undefined
      case 'enum':
        return mayEqualOption(schema, value)
      default:
        return false
    }
  }

  #verdict(schema: Subschema, value: unknown): Verdict {
    if (value instanceof Tagged) return schema === NOTHING ? 'no' : 'maybe'
    if (wrongDiscriminator(schema, value) !== undefined) return 'no'
    const known = this.#verdicts.get(schema)?.get(value)
    if (known === PENDING) {
      throw schemaError(
        'The schema refers back to itself without reading any data.',
        'Put the $ref below properties or items.',
      )
    }
    if (known) return known
    const isShared = this.#linked.shared.has(schema)
    if (isShared) this.#remember(schema, value, PENDING)
    const before = this.#doubts
    const verdict = this.failures(schema, value).length > 0 ? 'no' : this.#doubts > before ? 'maybe' : 'yes'
    this.#doubts = before
    if (isShared || typeof value === 'object') this.#remember(schema, value, verdict)
    return verdict
  }

  #remember(schema: Subschema, value: unknown, verdict: Verdict | typeof PENDING): void {
    const verdicts = this.#verdicts.get(schema) ?? new Map()
    this.#verdicts.set(schema, verdicts.set(value, verdict))
  }
}
