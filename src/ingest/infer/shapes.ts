import { isMap } from '../../formats/document.ts'
import { type Shape, shorthandEntry, TextFormats } from './draft.ts'

/** A map with more keys than this is more likely a dictionary than a record. */
const MAX_NESTED_KEYS = 50

/** The values under each key of some maps, in the order in which the keys first appear. */
export function valuesByKey(maps: readonly Record<string, unknown>[]): Map<string, unknown[]> {
  const byKey = new Map<string, unknown[]>()
  for (const map of maps) {
    for (const [key, value] of Object.entries(map)) {
      const values = byKey.get(key)
      if (values) values.push(value)
      else byKey.set(key, [value])
    }
  }
  return byKey
}

function textType(texts: readonly string[]): string {
  const formats = new TextFormats()
  for (const text of texts) formats.add(text)
  return formats.type
}

/** The type of values that are all scalars, such as `int` or `int|string`. */
function scalarType(values: readonly unknown[]): string | undefined {
  const texts = values.filter((value) => typeof value === 'string')
  const numbers = values.filter((value) => typeof value === 'number')
  const booleans = values.filter((value) => typeof value === 'boolean')
  if (texts.length + numbers.length + booleans.length < values.length) return undefined
  if (texts.length === values.length) return textType(texts)
  const types = [
    booleans.length > 0 && 'bool',
    numbers.length > 0 && (numbers.every(Number.isSafeInteger) ? 'int' : 'float'),
    texts.length > 0 && 'string',
  ]
  return types.filter(Boolean).join('|')
}

/** Only maps that all have the same keys get fields, because a missing one would come back as null. */
function nestedFields(maps: readonly Record<string, unknown>[]) {
  const byKey = [...valuesByKey(maps)]
  const alike = byKey.every(([, values]) => values.length === maps.length)
  if (!alike || byKey.length === 0 || byKey.length > MAX_NESTED_KEYS) return undefined
  return Object.fromEntries(byKey.map(([key, values]) => shorthandEntry(key, shapeOf(values))))
}

function listShape(lists: readonly unknown[][], optional: boolean): Shape {
  const items = lists.flat()
  // A typed list would turn null into an empty one.
  if (!optional && items.length > 0) {
    const fields = items.every(isMap) ? nestedFields(items) : undefined
    if (fields) return { type: fields, isList: true, optional }
    const type = scalarType(items)
    if (type && !type.includes('|')) return { type: `stream<${type}>`, optional }
  }
  return { type: 'array', optional }
}

/** The narrowest shape that takes all these JSON values and gives each back as it is. */
export function shapeOf(all: readonly unknown[], sometimesMissing = false): Shape {
  const values = all.filter((value) => value !== null)
  const optional = sometimesMissing || values.length < all.length
  if (values.length === 0) return { type: 'json', optional }
  if (values.every(isMap)) return { type: nestedFields(values) ?? 'object', optional }
  if (values.every(Array.isArray)) return listShape(values, optional)
  return { type: scalarType(values) ?? 'json', optional }
}
