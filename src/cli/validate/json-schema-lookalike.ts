import { isMap } from '../../formats/document.ts'
import { HOLDS_LIST, HOLDS_MAP, HOLDS_ONE, TYPES } from '../../json-schema/subschema.ts'
import { isJsonSchema } from '../schema-file.ts'

export const LOOKALIKE_NOTICE =
  'The schema was read as shorthand, since it has no $schema. If it is JSON Schema, give --notation json-schema.'

const HOLD_SCHEMAS = [...HOLDS_ONE, ...HOLDS_LIST]
const HOLD_NAMED_SCHEMAS = [...HOLDS_MAP, '$defs', 'definitions']
/** The other keywords whose values can be valid shorthand. */
const OTHERS = /^(?:\$\w+|title|description|format|pattern|default|examples|const|enum|required)$/

const isOneOf = (names: readonly unknown[], name: unknown) => names.includes(name)

function hasOnlyKeywords(schema: unknown): boolean {
  if (!isMap(schema)) return typeof schema === 'boolean'
  return Object.entries(schema).every(([key, value]) => {
    if (key === 'type') return [value].flat().every((type) => isOneOf(TYPES, type))
    if (isOneOf(HOLD_SCHEMAS, key)) return [value].flat().every(hasOnlyKeywords)
    if (isOneOf(HOLD_NAMED_SCHEMAS, key)) return isMap(value) && Object.values(value).every(hasOnlyKeywords)
    return OTHERS.test(key)
  })
}

/** Whether a definition that is read as shorthand could as well be a JSON Schema with no `$schema`. */
export function isJsonSchemaLookalike(definition: unknown): boolean {
  if (!isMap(definition) || isJsonSchema(definition) || !hasOnlyKeywords(definition)) return false
  // Keys such as `title` and `description` are as usual in shorthand.
  return Object.keys(definition).some((key) => !OTHERS.test(key))
}
