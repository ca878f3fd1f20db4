import { Fault, quote } from './issues.ts'
import type { Bounds, Literal, SchemaNode, TextFormat } from './tree.ts'
import { isMap } from './values.ts'

export const FORMAT_NAMES: Record<TextFormat, string> = {
  email: 'an email address',
  url: 'a URL',
  uuid: 'a UUID',
  date: 'a date',
  datetime: 'a date and time',
  bytes: 'base64 text',
}

const TYPE_NAMES = {
  string: 'text',
  number: 'a number',
  bigint: 'a number',
  boolean: 'a boolean',
  function: 'a function',
  symbol: 'a symbol',
  undefined: 'nothing',
}

/** Names the type of a value, and never shows the value: it may be a secret. */
export function typeName(value: unknown): string {
  if (typeof value === 'number' && !Number.isFinite(value)) return 'a number that is not finite'
  const type = typeof value
  if (type !== 'object') return value === '' ? 'empty text' : TYPE_NAMES[type]
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'a list'
  return isMap(value) ? 'a map' : `an instance of ${Object.prototype.toString.call(value).slice(8, -1)}`
}

/** Joins names as `a, b or c`, and leaves out those past the twelfth. */
export function either(names: readonly string[]): string {
  if (names.length > 12) return `${names.slice(0, 10).join(', ')} or one of ${names.length - 10} more`
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : (names[0] ?? 'no value')
}

const literal = (value: Literal) => (typeof value === 'string' ? quote(value) : String(value))

function alternatives(schema: SchemaNode): readonly string[] {
  switch (schema.kind) {
    case 'string':
      return [schema.format ? FORMAT_NAMES[schema.format] : 'text']
    case 'int':
    case 'bigint':
      return ['an integer']
    case 'float':
      return ['a number']
    case 'decimal':
      return ['a decimal number']
    case 'bool':
      return ['true', 'false']
    case 'scalar':
      return schema.numeric ? ['a number'] : schema.types.map((type) => TYPE_NAMES[type])
    case 'oneOf':
      return schema.values.map(literal)
    case 'json':
      return [schema.notNull ? 'a value other than null' : 'a JSON value']
    case 'struct':
      return ['a map']
    case 'dict':
      return schema.lists === 'keep' ? ['a map', 'a list'] : ['a map']
    case 'list':
      return ['a list']
    case 'union':
      return [...new Set(schema.options.flatMap(alternatives))]
    case 'lazy':
      return alternatives(schema.resolve())
    case 'custom':
      return [schema.name]
    default:
      return alternatives(schema.inner)
  }
}

const expectations = new WeakMap<SchemaNode, string>()

/** Describes what a schema accepts, in words that follow "Expected". */
export function expectation(schema: SchemaNode): string {
  let words = expectations.get(schema)
  if (words === undefined) {
    words = either(alternatives(schema))
    expectations.set(schema, words)
  }
  return words
}

export function wrongType(schema: SchemaNode, value: unknown, hint?: string): Fault {
  if (value === undefined) return new Fault('missing', `Missing: expected ${expectation(schema)}.`)
  return new Fault('invalid_type', `Expected ${expectation(schema)}, found ${typeName(value)}.`, hint)
}

const PLURALS = { character: 'characters', item: 'items', entry: 'entries' }

/** The fault of a number, or of a count of `unit`s, that is out of bounds. */
export function outOfBounds(
  { min, max }: Bounds,
  size: number,
  unit?: keyof typeof PLURALS,
): Fault | undefined {
  if (min !== undefined && size < min)
    return new Fault('too_small', `Expected at least ${amount(min, unit)}.`)
  if (max !== undefined && size > max) return new Fault('too_big', `Expected at most ${amount(max, unit)}.`)
  return undefined
}

function amount(limit: number, unit?: keyof typeof PLURALS): string {
  return unit ? `${limit} ${limit === 1 ? unit : PLURALS[unit]}` : String(limit)
}
