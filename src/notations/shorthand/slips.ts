import { quote, type SchemaError, schemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import { getOwn } from '../../schema/values.ts'
import { typeName } from '../../schema/wording.ts'
import { TYPE_NAMES } from './types.ts'

const SOME_TYPES = 'Write a type, such as string, int, bool, date, enum(a|b) or set<string>.'

export const QUOTE_IT = `YAML takes ": ", " #" and, inside braces, "," for itself: put the whole value in quotes, as in 'decimal(10,2)'.`

const LISTS = 'Write stream<string> for a list, or set<string> for one without repeats.'

/** For names that other languages have, and for ours where they are used wrongly. */
const ADVICE: Record<string, string> = {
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

function isCutShort(text: string): boolean {
  return count(text, '(') > count(text, ')') || count(text, '<') > count(text, '>')
}

function advice(text: string): string {
  const name = /^\w*/.exec(text)?.[0] ?? ''
  const rest = text.slice(name.length)
  if (text.endsWith('?')) return `Put the question mark first: ?${text.slice(0, -1)}.`
  if (rest === '[]' || (name === 'array' && rest.startsWith('<'))) return LISTS
  const known = getOwn(ADVICE, name)
  if (known) return known
  if (!TYPE_NAMES.includes(name)) return didYouMean(name, TYPE_NAMES) ?? SOME_TYPES
  if (rest === '+') return `Only a list takes a plus, as in stream<${name}>+.`
  return `Write ${name} alone. A default follows "=", and a description "--".`
}

/** The error for type text that every `Property` declined. */
export function unknownType(text: string): SchemaError {
  if (text === '') return schemaError('A type is missing.', SOME_TYPES)
  if (isCutShort(text)) return schemaError(`The type ${quote(text)} is cut short.`, QUOTE_IT)
  return schemaError(`Unknown type ${quote(text)}.`, advice(text))
}

/** The error for a part of a definition that is not text, a map or a schema. */
export function notADefinition(value: unknown): SchemaError {
  let hint = SOME_TYPES
  if (Array.isArray(value)) hint = `${LISTS} For a list of maps, end the key in [].`
  else if (typeof value === 'function') hint = 'Call the builder, as in string().'
  else if (value === null) hint = `${SOME_TYPES} In YAML, the type 'null' and types with a comma need quotes.`
  else if (typeof value === 'number') hint = `A default follows its type, as in "number = 80".`
  return schemaError(`Expected a type or a map, found ${typeName(value)}.`, hint)
}
