import { plainText } from '../schema/exact-numbers.ts'
import { NUMERIC } from '../schema/leaves.ts'
import type { Literal, OneOfNode } from '../schema/tree.ts'

export const isNumber = (value: unknown) => typeof value === 'number' || typeof value === 'bigint'

function looseEquivalents(value: Literal): Literal[] {
  if (typeof value === 'boolean') return [String(value)]
  if (value === 'true' || value === 'false') return [value === 'true']
  const isNumeric = typeof value === 'string' && NUMERIC.test(value) && Number.isFinite(Number(value))
  return isNumeric ? [Number(value) || 0] : []
}

/** The values that a `oneOf` accepts, except for the unlimited ways to write its numbers as text. */
export function listedValues({ values, loose }: OneOfNode): Literal[] {
  return [...new Set(loose ? [...values, ...values.flatMap(looseEquivalents)] : values)]
}

/** The numbers that a `oneOf` also takes as text. */
export function spelledNumbers({ values, loose }: OneOfNode): (number | bigint)[] {
  return loose ? values.filter(isNumber) : []
}

function spellings(number: number | bigint): string {
  const [whole = '', fraction] = plainText(number).replace('-', '').split('.')
  const digits = [...`${whole}${fraction ?? ''}`.replace(/^0+|0+$/g, '')]
  const exponent = '[eE][+\\-]?[0-9]+'
  if (digits.length === 0) return `[+\\-]?(0+(\\.0*)?|\\.0+)(${exponent})?`
  const plain = `0*${whole === '0' ? '' : whole}${fraction ? `\\.${fraction}0*` : '(\\.0*)?'}`
  return `${number < 0 ? '-' : '\\+?'}(${plain}|[0.]*${digits.join('\\.?')}[0.]*${exponent})`
}

// Matches numbers that are too long or too small for a double, which may round to one of the listed numbers.
const BEYOND_DOUBLES = '[+\\-]?([0-9.]{17,}([eE][+\\-]?[0-9]+)?|[0-9.]+[eE]-0*[1-9][0-9][0-9]+)'

/** Matches all text that spells one of the numbers, and little else. It suits JavaScript and XSD alike. */
export function numberSpellings(numbers: readonly (number | bigint)[]): string {
  return `\\s*(${[...numbers.map(spellings), BEYOND_DOUBLES].join('|')})\\s*`
}

export const SPELLING_RULE =
  'the value of a listed number that is written as text with an exponent or many digits'
