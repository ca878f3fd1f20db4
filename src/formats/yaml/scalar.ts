import type { Spot } from '../error.ts'
import { readNumber } from '../numbers.ts'

// The core schema of YAML 1.2, section 10.3.2.
const WORDS = new Map<string, unknown>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, Number.NaN] as const),
  ...['.inf', '.Inf', '.INF'].flatMap((word) => [
    [word, Infinity] as const,
    [`+${word}`, Infinity] as const,
    [`-${word}`, -Infinity] as const,
  ]),
])
const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/

/** What a scalar without quotes stands for. */
export function resolvePlain(source: string, spot: Spot, keepText: () => boolean): unknown {
  if (source.charCodeAt(0) <= 0x39 && NUMBER.test(source)) return readNumber(source, spot, keepText)
  const word = source.length <= 5 ? WORDS.get(source) : undefined
  return word === undefined ? source : word
}

/** Whether a resolved value is what each standard tag of a scalar asks for. */
export const TAG_FITS = new Map<string, (value: unknown) => boolean>([
  ['null', (value) => value === null],
  ['bool', (value) => typeof value === 'boolean'],
  ['int', (value) => typeof value === 'bigint' || Number.isInteger(value)],
  ['float', (value) => typeof value === 'bigint' || typeof value === 'number'],
])

/** The standard tags whose scalars stay as they are written. */
export const TEXT_TAGS = new Set(['!', 'str', 'timestamp', 'binary'])

/** Any tag that the reader gives no meaning belongs to an application. */
export const isApplicationTag = (tag: string): boolean =>
  !TEXT_TAGS.has(tag) && !TAG_FITS.has(tag) && tag !== 'seq' && tag !== 'map'
