import { getOwn, isMap } from '../schema/values.ts'
import type { Delegate, Failure } from './compiler.ts'
import type { Linked } from './link.ts'
import type { Subschema } from './subschema.ts'

// Ajv can tell what is unevaluated only within one compiled function, and here each subschema has its own.

/**
 * The schemas that apply to a value: `schema`, and the branches of it that the value takes. A schema that the
 * value must fit counts even if it does not, since its keys are then not the mistake.
 */
function appliedSchemas(schema: Subschema, value: object, fits: Delegate): Subschema[] {
  const applied = new Set([schema])
  for (const next of applied) {
    const { allOf = [], anyOf = [], oneOf = [], dependentSchemas = {} } = next
    const unions = [anyOf, oneOf].flatMap((branches) => {
      const fitting = branches.filter((branch) => fits(branch, value))
      return fitting.length > 0 ? fitting : branches
    })
    const conditional = next.if ? (fits(next.if, value) ? [next.if, next.then] : [next.else]) : []
    const dependent = isMap(value) ? Object.keys(value).map((key) => getOwn(dependentSchemas, key)) : []
    for (const inner of [...allOf, ...unions, ...conditional, ...dependent]) if (inner) applied.add(inner)
  }
  return [...applied]
}

/** The entries that neither a schema nor its branches describe, and that do not fit what it says of the rest. */
export function unevaluatedFailures(
  schema: Subschema,
  value: unknown,
  fits: Delegate,
  { patterns }: Linked,
): Failure[] {
  const isList = Array.isArray(value)
  const keyword = isList ? 'unevaluatedItems' : 'unevaluatedProperties'
  const inner = schema[keyword]
  if (!inner || !(isList || isMap(value))) return []
  const applied = appliedSchemas(schema, value, fits)
  const takesAll = (other: Subschema) =>
    (isList ? other.items : other.additionalProperties) ?? (other !== schema && other[keyword])
  if (applied.some(takesAll)) return []
  const describes = (
    { properties = {}, patternProperties = {}, prefixItems = [], contains }: Subschema,
    key: string,
    item: unknown,
  ) =>
    isList
      ? Number(key) < prefixItems.length || (contains !== undefined && fits(contains, item))
      : Object.hasOwn(properties, key) ||
        Object.keys(patternProperties).some((source) => patterns.get(source)?.test(key))
  return Object.entries(value)
    .filter(([key, item]) => !applied.some((other) => describes(other, key, item)) && !fits(inner, item))
    .map(([key]) => ({ keyword, key, inner, params: {} }))
}
