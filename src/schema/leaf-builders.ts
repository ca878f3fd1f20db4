import { createSchema } from './create.ts'
import { MAX_DIGITS } from './exact-numbers.ts'
import { schemaError } from './issues.ts'
import {
  COUNT,
  checkArgument,
  checkOptions,
  FUNCTION,
  INTEGER,
  listAndOptions,
  type MessageOptions,
  messageAndOptions,
  NUMBER,
  PATTERN,
  TEXT,
} from './options.ts'
import type {
  BigintNode,
  BoolNode,
  Bounds,
  CustomNode,
  DecimalNode,
  Described,
  Json,
  JsonNode,
  Literal,
  NumberNode,
  OneOfNode,
  StringNode,
  TextFormat,
  Typed,
  Verdict,
} from './tree.ts'

type StringOptions = Described & Bounds & { readonly pattern?: RegExp }
type Text = StringNode & Typed<string>
type Exact = Typed<string, string | number | bigint>

function text(format: TextFormat | undefined, options: StringOptions = {}): Text {
  const { pattern } = checkOptions(options, { min: COUNT, max: COUNT, pattern: PATTERN })
  // With the flag g, each test would go on where the one before it ended.
  const stateless = pattern && new RegExp(pattern, pattern.flags.replace('g', ''))
  return createSchema({ kind: 'string', format, ...options, pattern: stateless })
}

/** Text. `min` and `max` count code points. */
export const string = (options?: StringOptions): Text => text(undefined, options)

/** An email address. */
export const email = (options?: StringOptions): Text => text('email', options)

/** An absolute URL, `scheme://…`. */
export const url = (options?: StringOptions): Text => text('url', options)

/** A UUID of any version. It comes out in lower case. */
export const uuid = (options?: StringOptions): Text => text('uuid', options)

/** A day, as `YYYY-MM-DD`. */
export const date = (options?: StringOptions): Text => text('date', options)

/** An RFC 3339 instant, to the microsecond. It comes out in UTC. */
export const datetime = (options?: StringOptions): Text => text('datetime', options)

/** Base64 text. It comes out padded. */
export const bytes = (options?: StringOptions): Text => text('bytes', options)

/** True or false. */
export function bool(options: Described = {}): BoolNode & Typed<boolean> {
  return createSchema({ kind: 'bool', ...checkOptions(options) })
}

/** A whole number within 2^53. */
export function int(options: Described & Bounds = {}): NumberNode & Typed<number> {
  return createSchema({ kind: 'int', ...checkOptions(options, { min: INTEGER, max: INTEGER }) })
}

/** A finite number. */
export function float(options: Described & Bounds = {}): NumberNode & Typed<number> {
  return createSchema({ kind: 'float', ...checkOptions(options, { min: NUMBER, max: NUMBER }) })
}

/** An exact integer, given as text or a number. It comes out as text. */
export function bigint(options: Described = {}): BigintNode & Exact {
  return createSchema({ kind: 'bigint', ...checkOptions(options) })
}

/** An exact number of `precision` digits, `scale` of them after the point. It comes out as text. */
export function decimal(options?: Described): DecimalNode & Exact
export function decimal(precision: number, scale?: number, options?: Described): DecimalNode & Exact
export function decimal(precision: number | Described = {}, scale = 0, options: Described = {}) {
  if (typeof precision !== 'number') return createSchema({ kind: 'decimal', ...checkOptions(precision) })
  checkArgument('scale', scale, COUNT)
  if (!Number.isInteger(precision) || precision < Math.max(1, scale) || precision > MAX_DIGITS) {
    throw schemaError(
      `Expected a precision from ${Math.max(1, scale)} to ${MAX_DIGITS}.`,
      'The precision counts all digits, and the scale those after the point: decimal(10,2).',
      ['precision'],
    )
  }
  return createSchema({ kind: 'decimal', precision, scale, ...checkOptions(options) })
}

/** Any JSON value, null included. */
export function json(options: Described = {}): JsonNode & Typed<Json> {
  return createSchema({ kind: 'json', ...checkOptions(options) })
}

const isLiteral = (value: unknown): value is Literal =>
  value === null || Number.isFinite(value) || ['string', 'boolean', 'bigint'].includes(typeof value)

/** One of the listed values: `oneOf(['draft', 'live'])`. */
export function oneOf<const Values extends readonly Literal[]>(
  values: Values,
  options?: Described,
): OneOfNode & Typed<Values[number]>
export function oneOf<const Values extends Literal[]>(...values: Values): OneOfNode & Typed<Values[number]>
export function oneOf(...parameters: unknown[]): OneOfNode & Typed {
  const [values, described] = listAndOptions(parameters)
  if (values.length === 0 || !values.every(isLiteral)) {
    throw schemaError('Expected a list of text, numbers, booleans or null.', "Write oneOf(['a', 'b']).")
  }
  return createSchema({ kind: 'oneOf', values: [...new Set(values)], ...described })
}

type Check<T> = ((value: unknown) => value is T) | ((value: unknown) => Verdict)

/** A type of your own. `name` follows "Expected" in messages; `check` returns true, false or a message. */
export function custom<T = unknown>(
  name: string,
  check: Check<T>,
  options?: MessageOptions,
): CustomNode & Typed<T>
export function custom<T = unknown>(check: Check<T>, options?: MessageOptions): CustomNode & Typed<T>
export function custom(...parameters: unknown[]): CustomNode & Typed {
  const named = typeof parameters[0] === 'function' ? ['a valid value', ...parameters] : parameters
  const [name, check, options = {}] = named as [string, Check<unknown>, MessageOptions?]
  checkArgument('name', name, TEXT)
  checkArgument('check', check, FUNCTION)
  return createSchema({ kind: 'custom', name, check, ...messageAndOptions(options) })
}
