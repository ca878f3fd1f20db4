import { plainText, readExact } from './exact-numbers.ts'
import { Fault } from './issues.ts'
import { didYouMean } from './nearest.ts'
import { TEXT_FORMATS } from './text-formats.ts'
import type { LeafNode, NumberNode, OneOfNode, ScalarNode, StringNode } from './tree.ts'
import { countCodePoints } from './values.ts'
import { expectation, outOfBounds, wrongType } from './wording.ts'

/** Text that a `numeric` scalar takes. */
export const NUMERIC = /^[ \t\n\r\v\f]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[ \t\n\r\v\f]*$/

const BEYOND_DOUBLES = new Fault(
  'inexact',
  'This integer is beyond 2^53, where a number loses digits.',
  'Use the type bigint for such values.',
)
const FRACTION = new Fault('invalid_type', 'Expected an integer, found a number with a fraction.')

/** Gives the checked value, or a `Fault`. */
export function checkLeaf(schema: LeafNode, value: unknown): unknown {
  switch (schema.kind) {
    case 'string':
      return checkString(schema, value)
    case 'int':
    case 'float':
      return checkNumber(schema, value)
    case 'bool':
      return typeof value === 'boolean' ? value : wrongType(schema, value)
    case 'bigint':
    case 'decimal':
      return readExact(schema, value)
    case 'scalar':
      return checkScalar(schema, value)
    case 'oneOf':
      return checkOneOf(schema, value)
  }
}

const isNumber = (value: unknown): value is number | bigint =>
  Number.isFinite(value) || typeof value === 'bigint'

function mismatch(pattern: RegExp | undefined, text: string): Fault | undefined {
  if (!pattern || pattern.test(text)) return undefined
  return new Fault('invalid_format', `Expected text that matches ${pattern}.`)
}

function checkString(schema: StringNode, value: unknown): string | Fault {
  if (typeof value !== 'string') {
    const quotable = !schema.format && (isNumber(value) || typeof value === 'boolean')
    return wrongType(schema, value, quotable ? 'Put it in quotes.' : undefined)
  }
  const bounded = schema.min !== undefined || schema.max !== undefined
  return (
    (bounded ? outOfBounds(schema, countCodePoints(value), 'character') : undefined) ??
    mismatch(schema.pattern, value) ??
    (schema.format ? TEXT_FORMATS[schema.format](value) : value)
  )
}

function checkNumber(schema: NumberNode, value: unknown): number | Fault {
  if (!isNumber(value)) return wrongType(schema, value)
  const number = Number(value)
  if (schema.kind === 'int' && !Number.isSafeInteger(number)) {
    return Math.abs(number) > Number.MAX_SAFE_INTEGER ? BEYOND_DOUBLES : FRACTION
  }
  // JSON spells the float 1e20 out in digits, so it comes back from a reader as a bigint.
  if (typeof value === 'bigint' && plainText(number) !== String(value)) return BEYOND_DOUBLES
  return outOfBounds(schema, number) ?? number
}

function checkScalar(schema: ScalarNode, value: unknown): unknown {
  const type = isNumber(value) ? 'number' : typeof value === 'number' ? undefined : typeof value
  if (!schema.types.some((allowed) => allowed === type)) return wrongType(schema, value)
  if (schema.numeric) {
    if (typeof value === 'string' && !NUMERIC.test(value)) return wrongType(schema, value)
    if (schema.notEmpty && Number(value) === 0)
      return new Fault('not_allowed', 'Expected a number other than 0.')
  } else if (schema.notEmpty && value === '') {
    return new Fault('too_small', 'Expected text that is not empty.')
  }
  return (schema.pattern && mismatch(schema.pattern, String(value))) ?? value
}

function looselyEqual(a: unknown, b: unknown): boolean {
  if (typeof a === 'boolean' || typeof b === 'boolean') {
    return typeof a !== 'object' && typeof b !== 'object' && String(a) === String(b)
  }
  const [number, other] = isNumber(a) ? [a, b] : [b, a]
  if (!isNumber(number) || typeof other !== 'string' || !NUMERIC.test(other)) return false
  return typeof number === 'bigint' ? other.trim() === String(number) : Number(other) === number
}

function checkOneOf(schema: OneOfNode, value: unknown): unknown {
  const values: readonly unknown[] = schema.values
  if (values.includes(value)) return value
  if (value === undefined || typeof value === 'object') return wrongType(schema, value)
  if (schema.loose && values.some((allowed) => looselyEqual(allowed, value))) return value
  const words = values.filter((allowed) => typeof allowed === 'string')
  const hint = typeof value === 'string' ? didYouMean(value, words) : undefined
  const quotable = typeof value !== 'string' && words.includes(String(value))
  return new Fault('not_allowed', `Expected ${expectation(schema)}.`, quotable ? 'Put it in quotes.' : hint)
}
