import { isMap } from '../../formats/document.ts'
import { plainText } from '../../schema/exact-numbers.ts'
import { quote } from '../../schema/issues.ts'
import { TEXT_FORMATS } from '../../schema/text-formats.ts'
import { momentNote, type Shape, shorthandEntry, TextFormats } from './draft.ts'

/** A map with more keys than this is more likely a dictionary than a record. */
const MAX_NESTED_KEYS = 50

/** The field whose values are looked at, such as `home.town`, and the notes of its resource. */
interface Place {
  readonly name: string
  readonly notes: string[]
}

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

function textType(texts: readonly string[], { name, notes }: Place): string {
  const formats = new TextFormats()
  for (const text of texts) formats.add(text)
  const moment = formats.rewrittenMoment
  if (moment)
    notes.push(`${quote(name)} stays text. ${momentNote(moment, String(TEXT_FORMATS.datetime(moment)))}`)
  return formats.type
}

/** JavaScript writes a large double without an exponent, and such a number is parsed as a bigint. */
const isWholeDouble = (value: unknown) =>
  typeof value === 'bigint' && plainText(Number(value)) === String(value)

/** The type of values that are all scalars, such as `int` or `int|string`. */
function scalarType(values: readonly unknown[], place: Place): string | undefined {
  const texts = values.filter((value) => typeof value === 'string')
  const hasFractions = values.some((value) => typeof value === 'number' && !Number.isInteger(value))
  const numbers = values.filter(
    (value) => typeof value === 'number' || (hasFractions && isWholeDouble(value)),
  )
  const booleans = values.filter((value) => typeof value === 'boolean')
  if (texts.length + numbers.length + booleans.length < values.length) return undefined
  if (texts.length === values.length) return textType(texts, place)
  const types = [
    booleans.length > 0 && 'bool',
    numbers.length > 0 && (numbers.every(Number.isSafeInteger) ? 'int' : 'float'),
    texts.length > 0 && 'string',
  ]
  return types.filter(Boolean).join('|')
}

/** Only maps that all have the same keys get fields, because a missing one would come back as null. */
function nestedFields(maps: readonly Record<string, unknown>[], { name, notes }: Place) {
  const byKey = [...valuesByKey(maps)]
  const alike = byKey.every(([, values]) => values.length === maps.length)
  if (!alike || byKey.length === 0 || byKey.length > MAX_NESTED_KEYS) return undefined
  return Object.fromEntries(
    byKey.map(([key, values]) => shorthandEntry(key, shapeOf(values, { name: `${name}.${key}`, notes }))),
  )
}

function listShape(lists: readonly unknown[][], optional: boolean, place: Place): Shape {
  const items = lists.flat()
  // A typed list would turn null into an empty one.
  if (!optional && items.length > 0) {
    const fields = items.every(isMap) ? nestedFields(items, place) : undefined
    if (fields) return { type: fields, isList: true, optional }
    const type = scalarType(items, place)
    if (type && !type.includes('|')) return { type: `stream<${type}>`, optional }
  }
  return { type: 'array', optional }
}

/** The narrowest shape that takes all these JSON values and gives each back as it is. */
export function shapeOf(all: readonly unknown[], place: Place, sometimesMissing = false): Shape {
  const values = all.filter((value) => value !== null)
  const optional = sometimesMissing || values.length < all.length
  if (values.length === 0) return { type: 'json', optional }
  if (values.every(isMap)) return { type: nestedFields(values, place) ?? 'object', optional }
  if (values.every(Array.isArray)) return listShape(values, optional, place)
  return { type: scalarType(values, place) ?? 'json', optional }
}
