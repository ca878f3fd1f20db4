import { compile } from '../schema/compile.ts'
import { Fault, type Result } from '../schema/issues.ts'
import type { Field, Resource } from './model.ts'

export type ValueCheck = (value: unknown) => Result

/** The readers hold a body to its own limit. This one only stops data that contains itself. */
const MAX_DEPTH = 1000

const BAD_TEXT = new Fault(
  'invalid_format',
  'Text cannot hold a NUL character or half of a surrogate pair.',
  'Send binary data as base64.',
)
const BEYOND_64_BITS = new Fault(
  'too_big',
  'Expected an integer of at most 64 bits.',
  'Use a decimal for more.',
)
const NO_ADDRESS = new Fault(
  'not_allowed',
  'A key cannot be empty, "." or "..", as no URL could name its row.',
)

/** Whether every database can hold this text. */
export const isStorable = (text: string) => text.isWellFormed() && !text.includes('\0')

function holdsBadText(value: unknown): boolean {
  if (typeof value === 'string') return !isStorable(value)
  if (typeof value !== 'object' || value === null) return false
  if (Array.isArray(value)) return value.some(holdsBadText)
  return Object.entries(value).some(([key, item]) => !isStorable(key) || holdsBadText(item))
}

const fits64Bits = (digits: string) =>
  digits.length < 19 || BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)

/** Rejects values that the schema allows but that a database or a URL cannot carry. */
function limitOf(resource: Resource, field: Field): ((value: unknown) => Fault | false) | undefined {
  if (field.storage === 'bigint') {
    return (value) => value !== null && !fits64Bits(value as string) && BEYOND_64_BITS
  }
  if (field.storage !== 'text' && field.storage !== 'json') return undefined
  const isWholeKey = resource.key.length === 1 && resource.key[0] === field
  return (value) =>
    holdsBadText(value) ? BAD_TEXT : isWholeKey && /^\.{0,2}$/.test(value as string) && NO_ADDRESS
}

/** The check of one field's value, which gives that value as it is stored. */
export function valueCheck(resource: Resource, field: Field): ValueCheck {
  const fits = compile(field.schema, { maxDepth: MAX_DEPTH })
  const limit = limitOf(resource, field)
  if (!limit) return fits
  return (value) => {
    const result = fits(value)
    const fault = result.ok && limit(result.value)
    return fault ? { ok: false, issues: [fault.at([])] } : result
  }
}
