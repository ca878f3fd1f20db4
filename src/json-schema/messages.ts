import { withoutDuplicates } from '../schema/duplicates.ts'
import { type Issue, quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { getOwn } from '../schema/values.ts'
import { either, outOfBounds, typeName } from '../schema/wording.ts'
import type { Failure } from './compiler.ts'
import { allowsSome, NOTHING, namedKeys, type Subschema, type TypeName, withBranches } from './subschema.ts'

/** What a value was expected to be. The expectations of several branches are joined into one sentence. */
export interface Expected {
  readonly value: unknown
  /** Types, formats and patterns, in words that follow "Expected". */
  readonly kinds: readonly string[]
  /** The options of an `enum`. */
  readonly options: readonly unknown[]
  /** Whether nothing that is expected has the type of the value. */
  readonly isWrongType: boolean
}

/** An issue, with what is needed to weigh it against others. Its path starts at the value that was checked. */
export interface Fault extends Issue {
  readonly expected?: Expected
  /** It is about a key, and not about the value at its path. */
  readonly isAboutKey?: boolean
  /** The name that an unknown key is close to. */
  readonly meant?: string | undefined
  /** The keys of which a map lacks one, where any would do. */
  readonly alternatives?: readonly string[]
  /** It is a likely consequence of any other fault in the same value. */
  readonly isVague?: boolean
  /** The values that decided the `if` which this fault comes from. */
  readonly causes?: readonly Issue['path'][]
}

const TYPE_NAMES: Record<TypeName, readonly string[]> = {
  string: ['text'],
  integer: ['an integer'],
  number: ['a number'],
  boolean: ['true', 'false'],
  array: ['a list'],
  object: ['a map'],
  null: ['null'],
}

const FORMAT_NAMES: Record<string, string> = {
  date: 'a date, like 2024-03-10',
  time: 'a time with its offset, like 09:30:00Z',
  'date-time': 'a date and time with its offset, like 2024-03-10T09:30:00Z',
  duration: 'a duration, like PT1H30M',
  email: 'an email address',
  hostname: 'a host name',
  ipv4: 'an IPv4 address',
  ipv6: 'an IPv6 address',
  regex: 'a regular expression',
  uri: 'a URI with its scheme',
  'uri-reference': 'a URI or a relative reference',
  url: 'a URL',
  uuid: 'a UUID',
}

const UNITS = { Length: 'character', Items: 'item', Properties: 'entry' } as const
const LONGEST_PATTERN = 120

const jsonType = (value: unknown) => {
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'array' : 'object'
  return typeof value === 'bigint' ? 'number' : typeof value
}

function shortPattern(source: string): string {
  const line = source.replaceAll('\r', '\\r').replaceAll('\n', '\\n')
  return line.length > LONGEST_PATTERN ? `${line.slice(0, LONGEST_PATTERN)}...` : line
}

function optionName(option: unknown): string {
  if (typeof option === 'string') return quote(option)
  return typeof option === 'object' && option !== null
    ? `${typeName(option)} that the schema lists`
    : String(option)
}

const wordsOf = ({ kinds, options }: Pick<Expected, 'kinds' | 'options'>) =>
  either([...new Set([...options.map(optionName), ...kinds])])

function hintFor({ value, kinds, options }: Expected): string | undefined {
  const words = options.filter((option) => typeof option === 'string')
  if (typeof value === 'string') {
    const isQuoted =
      (/^(?:true|false)$/.test(value) && kinds.includes('true')) ||
      (/^-?[1-9]\d*$/.test(value) && kinds.some((kind) => kind === 'an integer' || kind === 'a number')) ||
      options.some((option) => typeof option !== 'string' && String(option) === value)
    return isQuoted ? 'Write it without quotes.' : didYouMean(value, words)
  }
  const needsQuotes = typeof value !== 'object' && (kinds.includes('text') || words.includes(String(value)))
  return needsQuotes ? 'Put it in quotes.' : undefined
}

/** The fault of a value that is none of what is expected. */
export function unexpected(expected: Expected, path: Issue['path'] = []): Fault {
  const { value, kinds, options, isWrongType } = expected
  const code = isWrongType ? 'invalid_type' : options.length > 0 ? 'not_allowed' : 'invalid_format'
  const isFraction = typeof value === 'number' && kinds.includes('an integer')
  const found = isWrongType ? `, found ${isFraction ? 'a number with a fraction' : typeName(value)}` : ''
  return { path, code, expected, message: `Expected ${wordsOf(expected)}${found}.`, hint: hintFor(expected) }
}

function missingKey(key: string, schema: Subschema): Fault {
  const own = getOwn(schema.properties ?? {}, key)
  const schemas = own ? withBranches([own]) : []
  const options = schemas.flatMap((inner) => inner.enum ?? [])
  const kinds = schemas
    .flatMap((inner) => (inner.enum ? [] : (inner.type ?? [])))
    .flatMap((type) => TYPE_NAMES[type])
  const words = options.length + kinds.length > 0 ? wordsOf({ kinds, options }) : 'a value'
  return { path: [key], code: 'missing', message: `Missing: expected ${words}.` }
}

export function unknownKey(key: string, meant?: string): Fault {
  const hint = meant === undefined ? undefined : `Did you mean ${quote(meant)}?`
  return {
    path: [key],
    code: 'unknown_key',
    message: `Unknown key ${quote(key)}.`,
    hint,
    isAboutKey: true,
    meant,
  }
}

/** The hint for an unknown key, where a schema allows keys by their pattern. */
export function keyPatternHint(schema: Subschema): string | undefined {
  // Unlike `unevaluatedProperties`, `additionalProperties` does not see into branches.
  const schemas = schema.additionalProperties ? [schema] : withBranches([schema])
  const patterns = schemas
    .flatMap(({ patternProperties = {} }) => Object.entries(patternProperties))
    .flatMap(([source, inner]) => (allowsSome(inner) ? `/${shortPattern(source)}/` : []))
  if (patterns.length === 0) return undefined
  const keys = namedKeys(schemas).size > 0 ? 'A key that the schema does not name' : 'A key here'
  return `${keys} must match ${either([...new Set(patterns)])}.`
}

/** The fault of keys that are known, but may not stand here or together. It points at the last of them. */
export function forbiddenKeys(keys: readonly string[], map: object): Fault {
  const written = Object.keys(map).filter((key) => keys.includes(key))
  const last = written.pop() ?? ''
  const isAlone = written.length === 0
  const message = `The key ${quote(last)} is not allowed ${isAlone ? 'here' : `together with ${written.map(quote).join(' and ')}`}.`
  const hint = isAlone ? undefined : 'Remove one of them.'
  return { path: [last], code: 'invalid_key', message, hint, isAboutKey: true }
}

export const NOT_ALLOWED: Fault = {
  path: [],
  code: 'not_allowed',
  message: 'This value is not allowed here.',
  isVague: true,
}

function bound(keyword: string, { limit, comparison }: Failure['params']): Fault | undefined {
  const code = /^min|Minimum/.test(keyword) ? 'too_small' : 'too_big'
  if (keyword.startsWith('exclusive')) {
    return { path: [], code, message: `Expected ${comparison === '>' ? 'more' : 'less'} than ${limit}.` }
  }
  const [, side, unit] = /^(min|max)(Length|Items|Properties|imum)$/.exec(keyword) ?? []
  if (side === undefined) return undefined
  const size = side === 'min' ? -Infinity : Infinity
  return outOfBounds({ [side]: limit }, size, getOwn(UNITS, unit ?? ''))?.at([])
}

function duplicateItem(items: readonly unknown[]): Fault {
  const kept = withoutDuplicates(items)
  const index = items.findIndex((item, at) => item !== kept[at])
  return {
    path: [index],
    code: 'not_allowed',
    message: 'This item is in the list twice.',
    hint: 'Remove one of them.',
  }
}

function containsCount(
  { minContains, maxContains }: Failure['params'],
  { contains = NOTHING }: Subschema,
): Fault {
  const count = maxContains === undefined ? `at least ${minContains}` : `${minContains} to ${maxContains}`
  const options = withBranches([contains]).flatMap((inner) => inner.enum ?? [])
  const kind =
    options.length > 0 ? `to be ${wordsOf({ kinds: [], options })}` : 'to fit "contains" in the schema'
  return { path: [], code: 'not_allowed', message: `Expected ${count} of the items ${kind}.`, isVague: true }
}

/** The fault of a keyword that judges the value by itself. */
export function assertionFault({ keyword, params }: Failure, schema: Subschema, value: unknown): Fault {
  const expect = (kinds: readonly string[], isWrongType = false, options: readonly unknown[] = []) =>
    unexpected({ value, kinds, options, isWrongType })
  const { type = [], enum: options, pattern = '', format = '' } = schema
  switch (keyword) {
    case 'type':
    case 'enum':
      if (options && !options.includes(value))
        return expect([], !options.some((option) => jsonType(option) === jsonType(value)), options)
      return expect(
        type.flatMap((name) => TYPE_NAMES[name]),
        true,
      )
    case 'pattern':
      return expect([`text that matches /${shortPattern(pattern)}/`])
    case 'format':
      return expect([getOwn(FORMAT_NAMES, format) ?? `a value in the format ${quote(format)}`])
    case 'multipleOf':
      return expect([`a multiple of ${params.multipleOf}`])
    case 'required':
      return missingKey(String(params.missingProperty), schema)
    case 'dependentRequired': {
      const message = `Missing: ${quote(String(params.property))} needs this key beside it.`
      return { path: [String(params.missingProperty)], code: 'missing', message }
    }
    case 'uniqueItems':
      return duplicateItem(value as unknown[])
    case 'contains':
      return containsCount(params, schema)
    default:
      return bound(keyword, params) ?? NOT_ALLOWED
  }
}
