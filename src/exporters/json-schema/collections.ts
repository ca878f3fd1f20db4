import type { Bounds, DictNode, ListNode, Schema, StructNode } from '../../schema/tree.ts'
import { shared } from '../definitions.ts'
import { ANY_KEY, type Side } from '../losses.ts'
import { isIndex, isOpen, requiredKeys } from '../presence.ts'
import { anyOf, counted, defined, type JsonSchema, merge, type ReportLoss } from './keywords.ts'

const MAX_TUPLE = 8
const INT_KEY = { pattern: '^(?:0|-?[1-9]\\d{0,18})$' }
const INT_KEY_RULE = 'that a key of 19 digits fits in 64 bits'

/** What is needed to write a collection at one path of the export. */
export interface Place {
  readonly side: Side
  readonly reportLoss: ReportLoss
  readonly child: (key: string, schema: Schema) => JsonSchema
}

export function listKeywords(schema: ListNode, { side, child }: Place): JsonSchema {
  const { min = 0, max, unique } = schema
  const list = { type: 'array', items: child(ANY_KEY, schema.items) }
  if (side === 'output' && unique) {
    return { ...list, ...counted({ min: Math.min(min, 1), max }, 'Items'), uniqueItems: true }
  }
  const emptyMap =
    side === 'input' && schema.emptyMap && min === 0 ? [{ type: 'object', maxProperties: 0 }] : []
  return anyOf([{ ...list, ...counted(schema, 'Items') }, ...emptyMap])
}

export function dictKeywords(schema: DictNode, { side, reportLoss, child }: Place): JsonSchema {
  const lists = side === 'input' || schema.lists === 'keep' ? schema.lists : undefined
  const values = child(ANY_KEY, lists && lists !== 'empty' ? shared(schema.values) : schema.values)
  const map = merge(
    { type: 'object', additionalProperties: values, ...counted(schema, 'Properties') },
    schema.keys === 'int' ? { propertyNames: INT_KEY, ...reportLoss(INT_KEY_RULE) } : {},
  )
  if (!lists || (lists === 'empty' && schema.min)) return map
  if (lists === 'empty') return anyOf([map, { type: 'array', maxItems: 0 }])
  return anyOf([map, { type: 'array', items: values, ...counted(schema, 'Items') }])
}

/** The bounds on all keys that follow from those on the named and on the other keys. */
function entryBounds(schema: StructNode, required: number, named: number): Bounds {
  const { min = 0, max = Infinity } = schema.rest ?? {}
  const most = Math.min(schema.max ?? Infinity, max + named)
  return { min: Math.max(schema.min ?? 0, min && min + required), max: most === Infinity ? undefined : most }
}

function restKeywords(
  rest: DictNode,
  names: string[],
  allRequired: boolean,
  reportLoss: ReportLoss,
): JsonSchema {
  const named = names.length > 0 ? [{ enum: names }] : []
  const uncertain = !allRequired && ((rest.min ?? 0) > 1 || rest.max !== undefined)
  return merge(
    rest.keys === 'int' ? { propertyNames: anyOf([INT_KEY, ...named]), ...reportLoss(INT_KEY_RULE) } : {},
    rest.min && !allRequired ? { not: { type: 'object', propertyNames: { enum: names } } } : {},
    uncertain ? reportLoss('the number of keys beside the named ones') : {},
  )
}

export function structKeywords(schema: StructNode, place: Place): JsonSchema {
  const { side, reportLoss, child } = place
  const { fields, rest } = schema
  const names = Object.keys(fields)
  const required = requiredKeys(schema, side)
  const takesLists = side === 'input' && schema.lists !== undefined && required.every(isIndex)
  const twice = takesLists && schema.lists === 'asMap'
  const properties = Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [
      key,
      child(key, twice && isIndex(key) ? shared(field) : field),
    ]),
  )
  const others = rest ? child(ANY_KEY, twice ? shared(rest.values) : rest.values) : isOpen(schema, side)
  const map = defined({
    type: 'object',
    properties,
    required: required.length > 0 ? required : undefined,
    additionalProperties: others,
  })
  if (side === 'output') return map
  const counts = counted(entryBounds(schema, required.length, names.length), 'Properties')
  const whole = merge(
    map,
    counts,
    rest ? restKeywords(rest, names, required.length === names.length, reportLoss) : {},
  )
  return anyOf([whole, ...(takesLists ? listsAsMap(schema, required, place) : [])])
}

/** The lists that a struct reads as the map of their indexes. */
function listsAsMap(schema: StructNode, required: string[], { reportLoss, child }: Place): JsonSchema[] {
  const { fields, rest } = schema
  const indexes = Object.keys(fields).filter(isIndex)
  const least = Math.max(schema.min ?? 0, rest?.min ?? 0, ...required.map((key) => Number(key) + 1))
  if (schema.lists === 'empty') return least === 0 ? [{ type: 'array', maxItems: 0 }] : []
  const most = Math.min(schema.max ?? Infinity, (rest?.max ?? Infinity) + indexes.length)
  const other = rest ? child(ANY_KEY, shared(rest.values)) : isOpen(schema, 'input') ? {} : undefined
  const from = (min: number) => ({
    type: 'array',
    ...counted({ min, max: most === Infinity ? undefined : most }, 'Items'),
  })
  if (other && indexes.length === 0) return [rest ? { ...from(least), items: other } : from(least)]
  // Strict validators take `prefixItems` only for a list of one exact length.
  const tuples: JsonSchema[] = []
  const items: JsonSchema[] = []
  for (let length = 0; length <= most; length++) {
    if (length > MAX_TUPLE) {
      const rule = `the items of a list that stands for a map, where it has more than ${MAX_TUPLE}`
      return [...tuples, merge(from(Math.max(least, length)), reportLoss(rule))]
    }
    const prefix = length > 0 ? { prefixItems: [...items], minItems: length } : {}
    if (length >= least) tuples.push({ type: 'array', ...prefix, maxItems: length })
    const field = fields[length]
    const next = field ? child(String(length), shared(field)) : other
    if (!next) break
    items.push(next)
  }
  return tuples
}
