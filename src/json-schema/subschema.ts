import { getOwn, isMap } from '../schema/values.ts'

export const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object', 'null'] as const
export type TypeName = (typeof TYPES)[number]

/** The keywords that hold one schema, a list of schemas, and a map of schemas. */
export const HOLDS_ONE = [
  'not',
  'if',
  'then',
  'else',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'items',
  'unevaluatedItems',
  'contains',
] as const
export const HOLDS_LIST = ['allOf', 'anyOf', 'oneOf', 'prefixItems'] as const
export const HOLDS_MAP = ['properties', 'patternProperties', 'dependentSchemas'] as const

/**
 * A schema of any draft, rewritten in the keywords of 2020-12. The target of a reference is a member of
 * `allOf`, so subschemas form a graph that may have cycles. Only the keywords that Kairos reads are typed.
 */
export interface Subschema
  extends Partial<Record<(typeof HOLDS_ONE)[number], Subschema>>,
    Partial<Record<(typeof HOLDS_LIST)[number], Subschema[]>>,
    Partial<Record<(typeof HOLDS_MAP)[number], Record<string, Subschema>>> {
  type?: TypeName[]
  enum?: unknown[]
  pattern?: string
  format?: string
  uniqueItems?: boolean
  required?: string[]
  dependentRequired?: Record<string, string[]>
}

/** The schemas `true` and `false`. */
export const ANYTHING: Subschema = {}
export const NOTHING: Subschema = { not: ANYTHING }

/** A copy of `schema` with each schema that it holds replaced by what `replace` returns. */
export function mapSubschemas(
  schema: Subschema,
  replace: (inner: Subschema) => unknown,
): Record<string, unknown> {
  const copy: Record<string, unknown> = { ...schema }
  for (const keyword of HOLDS_ONE) {
    if (schema[keyword]) copy[keyword] = replace(schema[keyword])
  }
  for (const keyword of HOLDS_LIST) {
    if (schema[keyword]) copy[keyword] = schema[keyword].map((inner) => replace(inner))
  }
  for (const keyword of HOLDS_MAP) {
    if (!schema[keyword]) continue
    const entries = Object.entries(schema[keyword]).map(([key, inner]) => [key, replace(inner)])
    copy[keyword] = Object.fromEntries(entries)
  }
  return copy
}

/** The given schemas, and all those that may apply to the same value through them, in any branch. */
export function withBranches(schemas: Iterable<Subschema>): Subschema[] {
  const found = new Set(schemas)
  for (const { allOf = [], anyOf = [], oneOf = [], dependentSchemas = {}, ...rest } of found) {
    for (const inner of [
      ...allOf,
      ...anyOf,
      ...oneOf,
      rest.then,
      rest.else,
      ...Object.values(dependentSchemas),
    ]) {
      if (inner) found.add(inner)
    }
  }
  return [...found]
}

/** The keys that these schemas name, without looking into their branches. */
export function namedKeys(schemas: readonly Subschema[]): Set<string> {
  return new Set(
    schemas.flatMap(({ properties = {}, required = [] }) => [...Object.keys(properties), ...required]),
  )
}

const keysBySchema = new WeakMap<Subschema, ReadonlySet<string>>()

/** The keys that a schema names, in any of its branches. */
export function knownKeys(schema: Subschema): ReadonlySet<string> {
  const keys = keysBySchema.get(schema) ?? namedKeys(withBranches([schema]))
  keysBySchema.set(schema, keys)
  return keys
}

/** Whether a keyword is there, and allows some value. */
export const allowsSome = (schema: Subschema | undefined): schema is Subschema =>
  schema !== undefined && schema !== NOTHING

/** Whether a map or a list is among the options of a schema's `enum`. */
export const hasCollectionOption = (schema: Subschema): boolean =>
  schema.enum?.some((option) => typeof option === 'object' && option !== null) === true

/** The schemas that `schemas` may apply to one entry of a map or a list. */
export function schemasOfEntry(
  schemas: readonly Subschema[],
  key: string | number,
  patterns: ReadonlyMap<string, RegExp>,
): Subschema[] {
  return schemas.flatMap((schema) => {
    if (typeof key === 'number') return [schema.prefixItems?.[key] ?? schema.items].filter(allowsSome)
    const matching = Object.entries(schema.patternProperties ?? {}).filter(([source]) =>
      patterns.get(source)?.test(key),
    )
    const named = [getOwn(schema.properties ?? {}, key), ...matching.map(([, inner]) => inner)].filter(
      allowsSome,
    )
    return named.length > 0 ? named : [schema.additionalProperties].filter(allowsSome)
  })
}

/**
 * A key whose text is not among the options that a schema lists for it, such as the `Type` of another kind
 * of resource. That rules out most branches of a wide union without compiling them.
 */
export function wrongDiscriminator({ properties }: Subschema, value: unknown): string | undefined {
  if (!properties || !isMap(value)) return undefined
  return Object.keys(value).find((key) => {
    const text = value[key]
    return typeof text === 'string' && getOwn(properties, key)?.enum?.includes(text) === false
  })
}
