import { isMap } from '../formats/document.ts'
import { quote, schemaError } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { checkArgument, FLAG, type Rule, TEXT } from '../schema/options.ts'
import { either } from '../schema/wording.ts'
import type { Draft } from './drafts.ts'
import { type Subschema, TYPES, type TypeName } from './subschema.ts'

const isNumber = (value: unknown) => Number.isFinite(value) || typeof value === 'bigint'

const NUMBER: Rule = ['a number', isNumber]
const COUNT: Rule = ['a number, 0 or more', (value) => isNumber(value) && Number(value) >= 0]
export const LIST: Rule = ['a list', Array.isArray]
export const MAP: Rule = ['a map', isMap]

export const isKeyList = (value: unknown): boolean =>
  Array.isArray(value) && value.every((key) => typeof key === 'string')

/** The keywords that mean the same in every draft, with what each must hold. */
const RULES = new Map<string, Rule>([
  ['enum', LIST],
  ['minimum', NUMBER],
  ['maximum', NUMBER],
  ['exclusiveMinimum', NUMBER],
  ['exclusiveMaximum', NUMBER],
  ['multipleOf', ['a number above 0', (value) => isNumber(value) && Number(value) > 0]],
  ['minLength', COUNT],
  ['maxLength', COUNT],
  ['pattern', TEXT],
  ['format', TEXT],
  ['minItems', COUNT],
  ['maxItems', COUNT],
  ['minContains', COUNT],
  ['maxContains', COUNT],
  ['uniqueItems', FLAG],
  ['minProperties', COUNT],
  ['maxProperties', COUNT],
  ['required', ['a list of keys', isKeyList]],
])

const SINCE_2019 = new Set([
  'minContains',
  'maxContains',
  'dependentRequired',
  'dependentSchemas',
  'unevaluatedItems',
  'unevaluatedProperties',
  '$recursiveRef',
  '$dynamicRef',
])

/** A keyword that a later draft brought is unknown in an earlier one, and so has no effect. */
export function isInDraft(keyword: string, draft: Draft): boolean {
  return keyword === 'prefixItems' ? draft >= 2020 : draft >= 2019 || !SINCE_2019.has(keyword)
}

/** Ajv knows no bigints, so a long integer is compared as the nearest double. */
export const withoutBigint = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value)

function typesOf({ type, nullable }: Record<string, unknown>): TypeName[] {
  const names = [type].flat().map((name) => {
    const known = TYPES.find((option) => option === name)
    if (known) return known
    if (name === null) throw schemaError('Expected the name of a type.', 'Put "null" in quotes.', ['type'])
    const hint = didYouMean(String(name), TYPES) ?? `Write ${either(TYPES)}.`
    throw schemaError(`Unknown type ${quote(String(name))}.`, hint, ['type'])
  })
  // `nullable` comes from OpenAPI 3.0, and Ajv reads it in every draft.
  return [...new Set(nullable === true ? [...names, 'null' as const] : names)]
}

/** In draft-04, `exclusiveMinimum: true` changes the meaning of `minimum`. */
function withNumericBounds(written: Record<string, unknown>): Record<string, unknown> {
  let schema = written
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (schema[exclusive] === true) schema = { ...schema, [exclusive]: schema[bound], [bound]: undefined }
    else if (schema[exclusive] === false) schema = { ...schema, [exclusive]: undefined }
  }
  return schema
}

/** The keywords of a schema that hold no other schema. A wrong one throws a `SchemaError`. */
export function assertionsOf(written: Record<string, unknown>, draft: Draft): Subschema {
  const assertions: Record<string, unknown> = {}
  for (const [keyword, value] of Object.entries(withNumericBounds(written))) {
    const rule = RULES.get(keyword)
    if (!rule || value === undefined || !isInDraft(keyword, draft)) continue
    checkArgument(keyword, value, rule)
    assertions[keyword] = Array.isArray(value) ? value.map(withoutBigint) : withoutBigint(value)
  }
  if (written.type !== undefined) assertions.type = typesOf(written)
  return assertions
}
