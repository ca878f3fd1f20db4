import { MAX_DIGITS } from '../../schema/exact-numbers.ts'
import { NUMERIC } from '../../schema/leaves.ts'
import type {
  DecimalNode,
  LeafNode,
  OneOfNode,
  ScalarNode,
  StringNode,
  TextFormat,
} from '../../schema/tree.ts'
import { listedValues, numberSpellings, SPELLING_RULE, spelledNumbers } from '../loose-values.ts'
import type { Side } from '../losses.ts'
import { mayMatchNumber, portablePattern } from '../patterns/portable.ts'
import { FORMAT_PATTERNS, MAX_EMAIL_LENGTH, URL_RULE } from '../patterns/text-formats.ts'
import { anyOf, counted, defined, type JsonSchema, merge, type ReportLoss } from './keywords.ts'

const ROUNDING_RULE = 'that a number has few enough digits to be read exactly'

/** Validators differ on each `format`, and most ignore it, so the input side repeats the rule as a pattern. */
const FORMATS: Record<TextFormat, JsonSchema> = {
  email: { format: 'email' },
  // The format `uri` would refuse addresses that browsers take, such as those with accents.
  url: {},
  uuid: { format: 'uuid' },
  date: { format: 'date' },
  datetime: { format: 'date-time' },
  bytes: { contentEncoding: 'base64' },
}

function matching(own: string | undefined, users: RegExp | undefined, reportLoss: ReportLoss): JsonSchema {
  const { source, lost } = users ? portablePattern(users) : {}
  const [pattern, second] = [source, own].filter((text) => text !== undefined)
  return merge({ pattern, allOf: second && [{ pattern: second }] }, lost ? reportLoss(lost) : {})
}

function text(schema: StringNode, side: Side, reportLoss: ReportLoss): JsonSchema {
  const { format } = schema
  const keywords = format && FORMATS[format]
  const max = format === 'email' ? Math.min(schema.max ?? Infinity, MAX_EMAIL_LENGTH) : schema.max
  // These formats are normalised, so the length and pattern of the input may not hold for the output.
  const respelled = format === 'uuid' || format === 'datetime' || format === 'bytes'
  if (side === 'output' && respelled) return { type: 'string', ...keywords }
  const isPlainUrl = format === 'url' && !schema.pattern && !schema.min && schema.max === undefined
  return merge(
    { type: 'string', ...keywords, ...counted({ min: schema.min, max }, 'Length') },
    matching(side === 'input' ? format && FORMAT_PATTERNS[format] : undefined, schema.pattern, reportLoss),
    isPlainUrl ? { examples: ['https://example.com/'] } : {},
    format === 'url' ? reportLoss(URL_RULE) : {},
  )
}

function decimal({ precision, scale = 0 }: DecimalNode, side: Side, reportLoss: ReportLoss): JsonSchema {
  const whole = precision === undefined ? MAX_DIGITS : precision - scale
  const places = precision === undefined ? MAX_DIGITS : scale
  if (side === 'output') {
    const fraction = precision === undefined ? '(?:\\.\\d+)?' : scale > 0 ? `\\.\\d{${scale}}` : ''
    return { type: 'string', pattern: `^-?\\d{1,${whole || 1}}${fraction}$` }
  }
  const limit = whole <= 308 ? Number(`1e${whole}`) : undefined
  const asText = { type: 'string', pattern: `^[+-]?(?=\\.?\\d)0*\\d{0,${whole}}(?:\\.\\d{0,${places}}0*)?$` }
  const asNumber = {
    type: places ? 'number' : 'integer',
    exclusiveMinimum: limit && -limit,
    exclusiveMaximum: limit,
  }
  // `multipleOf: 0.01` would refuse 0.07 in every validator that divides doubles.
  const rule =
    precision && scale ? `the ${scale} decimal places of a value that is a number, not text` : ROUNDING_RULE
  return merge(anyOf([asText, defined(asNumber)]), places === 0 && whole <= 15 ? {} : reportLoss(rule))
}

function scalar({ types, numeric, notEmpty, pattern }: ScalarNode, reportLoss: ReportLoss): JsonSchema {
  const options = types.flatMap((type): JsonSchema[] => {
    if (type === 'string') {
      const number = notEmpty ? `^(?=[^eE]*[1-9])${NUMERIC.source.slice(1)}` : NUMERIC.source
      const minLength = notEmpty && !numeric ? 1 : undefined
      return [merge({ type, minLength }, matching(numeric ? number : undefined, pattern, reportLoss))]
    }
    const keywords = { type, not: numeric && notEmpty ? { const: type === 'number' && 0 } : undefined }
    if (!pattern) return [defined(keywords)]
    if (type === 'number' && !mayMatchNumber(pattern)) return []
    return [merge(keywords, reportLoss(`the pattern ${pattern} on a ${type}`))]
  })
  return anyOf(options)
}

function oneOf(schema: OneOfNode, reportLoss: ReportLoss): JsonSchema {
  const listed = listedValues(schema)
  if (listed.length === 0) return anyOf([])
  const values = [...new Set(listed.map((value) => (typeof value === 'bigint' ? Number(value) : value)))]
  const [type, ...otherTypes] = new Set(values.map((value) => (value === null ? 'null' : typeof value)))
  const exact = merge(
    { type: otherTypes.length > 0 ? undefined : type, enum: values },
    listed.some((value) => typeof value === 'bigint')
      ? reportLoss('the last digits of a listed integer past 2^53')
      : {},
  )
  const numbers = spelledNumbers(schema)
  if (numbers.length === 0) return exact
  return anyOf([
    exact,
    merge({ type: 'string', pattern: `^${numberSpellings(numbers)}$` }, reportLoss(SPELLING_RULE)),
  ])
}

export function leafKeywords(schema: LeafNode, side: Side, reportLoss: ReportLoss): JsonSchema {
  switch (schema.kind) {
    case 'string':
      return text(schema, side, reportLoss)
    case 'int': {
      const limit = side === 'input' ? Number.MAX_SAFE_INTEGER : undefined
      return defined({
        type: 'integer',
        minimum: schema.min ?? (limit && -limit),
        maximum: schema.max ?? limit,
      })
    }
    case 'float':
      return defined({ type: 'number', minimum: schema.min, maximum: schema.max })
    case 'bool':
      return { type: 'boolean' }
    case 'bigint':
      if (side === 'output') return { type: 'string', pattern: '^-?\\d+$' }
      return merge(
        anyOf([{ type: 'string', pattern: `^[+-]?0*\\d{1,${MAX_DIGITS}}$` }, { type: 'integer' }]),
        reportLoss(ROUNDING_RULE),
      )
    case 'decimal':
      return decimal(schema, side, reportLoss)
    case 'scalar':
      return scalar(schema, reportLoss)
    case 'oneOf':
      return oneOf(schema, reportLoss)
  }
}
