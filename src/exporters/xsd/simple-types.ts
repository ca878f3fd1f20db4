import type { DecimalNode, LeafNode, Literal, OneOfNode, ScalarNode, StringNode } from '../../schema/tree.ts'
import { isNumber } from '../loose-values.ts'
import { portablePattern } from '../patterns/portable.ts'
import { FORMAT_PATTERNS, MAX_EMAIL_LENGTH, URL_RULE } from '../patterns/text-formats.ts'
import { isXmlText, type Tag, tag } from './markup.ts'
import { xsdPatterns } from './patterns.ts'

type ReportLoss = (rule: string) => void
type Facets = Record<string, string | number | undefined | readonly string[]>

/** Narrows a built-in type, or another restriction: two patterns in one step would be alternatives. */
function restrict(base: string | Tag, facets: Facets = {}): Tag {
  const tags = Object.entries(facets).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => tag(name, { value })),
  )
  if (typeof base === 'string') return tag('restriction', { base: `xsd:${base}` }, tags)
  return tags.length > 0 ? tag('restriction', {}, [tag('simpleType', {}, [base]), ...tags]) : base
}

export const EMPTY = restrict('string', { length: 0 })
const ANY_TEXT = restrict('string')

// xsd:double alone would take INF and NaN.
const FINITE = '[+\\-]?[0-9.]+([eE][+\\-]?[0-9]+)?'

function customPattern(pattern: RegExp | undefined, reportLoss: ReportLoss): string[] | undefined {
  if (!pattern) return undefined
  const { source, lost } = portablePattern(pattern)
  const written = source === undefined ? undefined : xsdPatterns(source)
  if (written === undefined || lost)
    reportLoss(written === undefined || !lost ? `the pattern ${pattern}` : lost)
  return written
}

function text({ format, min, max, pattern }: StringNode, reportLoss: ReportLoss): Tag {
  if (format === 'url') reportLoss(URL_RULE)
  const maxLength = format === 'email' ? MAX_EMAIL_LENGTH : undefined
  const base = format
    ? restrict('token', { pattern: xsdPatterns(FORMAT_PATTERNS[format]), maxLength })
    : 'string'
  return restrict(base, {
    minLength: min || undefined,
    maxLength: max && maxLength ? Math.min(max, maxLength) : max,
    pattern: customPattern(pattern, reportLoss),
  })
}

/** As a pattern, because validators may stop at 18 digits of an xsd:decimal. */
function decimal({ precision, scale = 0 }: DecimalNode): Tag {
  const upTo = (count: number) =>
    precision === undefined ? '[0-9]*' : count > 0 ? `([1-9][0-9]{0,${count - 1}})?` : ''
  const places = precision === undefined ? '[0-9]*' : scale > 0 ? `([0-9]{0,${scale - 1}}[1-9])?0*` : '0*'
  const hasDigit = restrict('token', { pattern: '[+\\-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)' })
  const pattern = `[+\\-]?0*${upTo((precision ?? 0) - scale)}(\\.${places})?`
  return precision === undefined ? hasDigit : restrict(hasDigit, { pattern })
}

function scalar({ types, numeric, notEmpty, pattern }: ScalarNode, reportLoss: ReportLoss): Tag[] {
  if (types.includes('string') && !numeric) {
    return [
      restrict('string', {
        minLength: notEmpty ? 1 : undefined,
        pattern: customPattern(pattern, reportLoss),
      }),
    ]
  }
  if (pattern) reportLoss(`the pattern ${pattern}`)
  const notZero = numeric && notEmpty ? '[+\\-]?[0.]*[1-9][0-9.eE+\\-]*' : undefined
  const number = restrict('double', { pattern: notZero ?? FINITE })
  return types.map((type) => (type === 'boolean' ? restrict('boolean') : number))
}

function oneOf({ values }: OneOfNode): Tag[] {
  const listed = (base: string, wanted: readonly Literal[]) =>
    wanted.length > 0 ? [restrict(base, { enumeration: wanted.map(String) })] : []
  const texts = values.filter((value) => typeof value === 'string').filter(isXmlText)
  const isToken = (word: string) => !/[\t\n\r]|^ | $| {2}/.test(word)
  const booleans = values.filter((value) => typeof value === 'boolean')
  const pattern = booleans.length > 1 ? undefined : booleans[0] ? 'true|1' : 'false|0'
  return [
    ...listed('token', [...texts.filter(isToken), ...(values.includes(null) ? ['null'] : [])]),
    ...listed(
      'string',
      texts.filter((word) => !isToken(word)),
    ),
    ...listed('double', values.filter(isNumber)),
    ...(booleans.length > 0 ? [restrict('boolean', { pattern })] : []),
  ]
}

/** The restrictions of which the text of a leaf must meet one. */
export function restrictionsOf(leaf: LeafNode, reportLoss: ReportLoss): Tag[] {
  switch (leaf.kind) {
    case 'string':
      return [text(leaf, reportLoss)]
    case 'int': {
      const { min = -Number.MAX_SAFE_INTEGER, max = Number.MAX_SAFE_INTEGER } = leaf
      return [restrict('integer', { minInclusive: min, maxInclusive: max })]
    }
    case 'float':
      return [restrict('double', { pattern: FINITE, minInclusive: leaf.min, maxInclusive: leaf.max })]
    case 'bool':
      return [restrict('boolean')]
    case 'bigint':
      return [restrict('token', { pattern: '[+\\-]?[0-9]+' })]
    case 'decimal':
      return [decimal(leaf)]
    case 'scalar':
      return scalar(leaf, reportLoss)
    case 'oneOf':
      return oneOf(leaf)
  }
}

/** What goes inside a `simpleType` that takes the text of any of the restrictions. */
export function anyOf(restrictions: readonly Tag[]): Tag {
  const distinct = new Map(restrictions.map((restriction) => [JSON.stringify(restriction), restriction]))
  if (distinct.has(JSON.stringify(ANY_TEXT))) return ANY_TEXT
  const [only = restrict(EMPTY, { pattern: 'nothing' }), ...others] = distinct.values()
  return others.length === 0
    ? only
    : tag(
        'union',
        {},
        [only, ...others].map((one) => tag('simpleType', {}, [one])),
      )
}
