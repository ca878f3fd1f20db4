import { quote, type SchemaError, schemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import { getOwn } from '../../schema/values.ts'
import { typeName } from '../../schema/wording.ts'
import { TYPE_NAMES } from './types.ts'

const TYPE_EXAMPLES = 'Write a type, such as string, int, bool, date, enum(a|b) or set<string>.'

export const QUOTING_HINT = `YAML takes ": ", " #" and, inside braces, "," for itself: put the whole value in quotes, as in 'decimal(10,2)'.`

const LISTS = 'Write stream<string> for a list, or set<string> for one without repeats.'

/** Hints for the type names of other languages, and for Kairos's own names where they are used wrongly. */
const TYPE_HINTS: Record<string, string> = {
  text: 'Write string.',
  str: 'Write string.',
  varchar: 'Write string, or string(..80) with a limit.',
  timestamp: 'Write datetime.',
  any: 'Write mixed.',
  variable: 'It is a type for items, as in set<variable>. Write mixed.',
  map: 'Write a nested map, or object for any map.',
  list: LISTS,
  set: LISTS,
  stream: LISTS,
  sequence: 'A sequence holds anything. For items of one type, write stream<int>.',
  enum: 'Write enum(draft|live).',
  pattern: 'Write pattern(/^[a-z]+$/).',
}

const count = (text: string, character: string) => text.split(character).length - 1

function isTruncated(text: string): boolean {
  return count(text, '(') > count(text, ')') || count(text, '<') > count(text, '>')
}

function typeHint(text: string): string {
  const name = /^\w*/.exec(text)?.[0] ?? ''
  const rest = text.slice(name.length)
  if (text.endsWith('?')) return `Put the question mark first: ?${text.slice(0, -1)}.`
  if (rest === '[]' || (name === 'array' && rest.startsWith('<'))) return LISTS
  const known = getOwn(TYPE_HINTS, name)
  if (known) return known
  if (!TYPE_NAMES.includes(name)) return didYouMean(name, TYPE_NAMES) ?? TYPE_EXAMPLES
  if (rest === '+') return `Only a list takes a plus, as in stream<${name}>+.`
  return `Write ${name} alone. A default follows "=", and a description "--".`
}

/** The error for type text that every `Property` declined. */
export function unknownType(text: string): SchemaError {
  if (text === '') return schemaError('A type is missing.', TYPE_EXAMPLES)
  if (isTruncated(text)) return schemaError(`The type ${quote(text)} is cut short.`, QUOTING_HINT)
  return schemaError(`Unknown type ${quote(text)}.`, typeHint(text))
}

/** The error for a part of a definition that is not text, a map or a schema. */
export function notADefinition(value: unknown): SchemaError {
  let hint = TYPE_EXAMPLES
  if (Array.isArray(value)) hint = `${LISTS} For a list of maps, end the key in [].`
  else if (typeof value === 'function') hint = 'Call the builder, as in string().'
  else if (value === null)
    hint = `${TYPE_EXAMPLES} In YAML, the type 'null' and types with a comma need quotes.`
  else if (typeof value === 'number') hint = `A default follows its type, as in "number = 80".`
  return schemaError(`Expected a type or a map, found ${typeName(value)}.`, hint)
}
