import type { DecodedText } from '../../formats/csv/encoding.ts'
import { withoutExponent } from '../../formats/csv/numbers.ts'
import { isMap, type Path, setKey } from '../../formats/document.ts'
import { FormatError } from '../../formats/error.ts'
import { significantDigits } from '../../formats/numbers.ts'
import type { Resource } from '../../model/model.ts'
import { plainText } from '../../schema/exact-numbers.ts'
import { quote } from '../../schema/issues.ts'
import { getOwn } from '../../schema/values.ts'
import { isJsonLines, JsonPart, jsonNotes, jsonRow } from '../json-rows.ts'
import type { ReadingOptions } from '../settings.ts'
import type { SourceRow } from '../source.ts'
import { splitJson } from '../split-json.ts'
import { type Draft, type DraftField, isKeyName, refStem } from './draft.ts'
import { NumberType } from './number-type.ts'
import { shapeOf, valuesByKey } from './shapes.ts'

/** For each place that holds a fraction which a double would round, the first such number as it is written. */
type LongFractions = { readonly keys: readonly string[]; readonly literal: string }[]

const isNumber = (value: unknown) => typeof value === 'number' || typeof value === 'bigint'

/** Parses each value of the text. A fraction that a double would round is kept as its text. */
function parseParts(text: DecodedText): { parts: JsonPart[]; long: LongFractions } {
  const byPlace = new Map<string, LongFractions[number]>()
  const keepText = (path: Path, literal: string) => {
    if (significantDigits(literal) === significantDigits(Number(literal).toExponential())) return false
    const keys = path.filter((step) => typeof step === 'string')
    if (!byPlace.has(JSON.stringify(keys))) byPlace.set(JSON.stringify(keys), { keys, literal })
    return true
  }
  const parts = Array.from(splitJson(text, isJsonLines(text)), (source) => new JsonPart(source, keepText))
  return { parts, long: [...byPlace.values()] }
}

/** The long fractions below each key, with their places relative to that key. */
function byFirstKey(long: LongFractions): Map<string | undefined, LongFractions> {
  const groups = new Map<string | undefined, LongFractions>()
  for (const { keys, literal } of long) {
    const group = groups.get(keys[0]) ?? []
    groups.set(keys[0], group)
    group.push({ keys: keys.slice(1), literal })
  }
  return groups
}

/** The digits of a number, or of a long fraction that was kept as text. */
function digitsOf(value: unknown): string | undefined {
  if (isNumber(value)) return plainText(value)
  const isLong = typeof value === 'string' && /^-?\d[\d.]{14,}(?:e[+-]?\d+)?$/i.test(value)
  return isLong ? withoutExponent(value.toLowerCase()) : undefined
}

/** The type of numbers of which some need more digits than a double has. */
function exactType(values: unknown[], hasLongFractions: boolean): string | undefined {
  if (!hasLongFractions && !(values.every(isNumber) && values.some((value) => typeof value === 'bigint'))) {
    return
  }
  const digits = new NumberType()
  for (const value of values) {
    const text = digitsOf(value)
    if (text === undefined) return undefined
    digits.add(text)
  }
  return digits.type === 'float' || digits.type === 'int' ? undefined : digits.type
}

function draftField(
  name: string,
  all: unknown[],
  rowCount: number,
  long: LongFractions,
  notes: string[],
): DraftField {
  const values = all.filter((value) => value !== null)
  const shape = shapeOf(all, { name, notes }, all.length < rowCount)
  const exact = values.length > 0 ? exactType(values, long.length > 0) : undefined
  const type = exact ?? shape.type
  const tooLong = long[0]?.literal ?? (exact && String(values.find((value) => typeof value === 'bigint')))
  if (tooLong) {
    const place = quote([name, ...(long[0]?.keys ?? [])].join('.'))
    notes.push(
      `${place} has numbers that a double would round, such as ${quote(tooLong)}, so they are sent as text.`,
    )
  }
  if (!isKeyName(name) && !refStem(name)) return { ...shape, name, type }
  const distinct = new Set(values.map((value) => (typeof value === 'object' ? '' : String(value))))
  return { ...shape, name, type, distinct, repeats: distinct.size < values.length }
}

/** Converts numbers to text for a decimal field, and for a key that mixes numbers and text. */
function withNumbersAsText(row: SourceRow, { fields }: Resource): SourceRow {
  const values = { ...row.values }
  for (const { name, type } of fields) {
    const value = getOwn(values, name)
    if (type === 'decimal' || (type === 'string' && isNumber(value))) {
      setKey(values, name, digitsOf(value) ?? value)
    }
  }
  return { ...row, values }
}

function draftOf(name: string, rows: SourceRow[], long: LongFractions, notes: string[]): Draft {
  const longByKey = byFirstKey(long)
  const byKey = valuesByKey(rows.map(({ values }) => values))
  return {
    name,
    fields: [...byKey].map(([key, values]) =>
      draftField(key, values, rows.length, longByKey.get(key) ?? [], notes),
    ),
    notes,
    rows: (resource) => ({
      faults: [],
      notes: [],
      *[Symbol.iterator]() {
        for (const row of rows) yield withNumbersAsText(row, resource)
      },
    }),
  }
}

/** One entry of a `db.json`. What is not a list of maps is made into one, so that nothing is left behind. */
function draftOfEntry(
  part: JsonPart,
  name: string,
  value: unknown,
  long: LongFractions,
  notes: string[],
): Draft {
  const items = Array.isArray(value) ? value : [value]
  const pathOf = (index: number): Path => (items === value ? [name, index] : [name])
  if (items !== value) notes.push('This was not a list, and is now a list of one row.')
  if (items.length === 0) notes.push('There are no rows to learn from. Add its fields to the API file.')
  const areMaps = items.every(isMap)
  if (!areMaps) notes.push(`Each item is the field ${quote('value')} of a row.`)
  const rows = items.map((item, index) => jsonRow(part, pathOf(index), areMaps ? item : { value: item }))
  const inRows = areMaps ? long : long.map(({ keys, literal }) => ({ keys: ['value', ...keys], literal }))
  return draftOf(name, rows, inRows, notes)
}

/** Infers a resource for each entry of a `db.json`, or the one resource `name` for a list or JSON Lines. */
export function draftsFromJson(name: string, text: DecodedText, options: ReadingOptions): Draft[] {
  const notes = jsonNotes(text, options)
  const { parts, long } = parseParts(text)
  const [first] = parts
  if (!first) throw new FormatError('there are no rows to learn from')
  const [start = ''] = text
  const entries = isMap(first.data) ? Object.entries(first.data).filter(([key]) => key !== '$schema') : []
  const isDatabase =
    parts.length === 1 &&
    !/^\s*\[/.test(start) &&
    !entries.some(([key]) => isKeyName(key)) &&
    entries.some(([, value]) => typeof value === 'object' && value !== null)
  if (isDatabase) {
    const longByKey = byFirstKey(long)
    return entries.map(([key, value], index) =>
      draftOfEntry(first, key, value, longByKey.get(key) ?? [], index === 0 ? notes : []),
    )
  }
  if (parts.length === 1 && entries.length === 0 && isMap(first.data)) {
    throw new FormatError('there are no rows to learn from', {
      hint: 'Write them like {"posts": [{"id": 1}]}.',
    })
  }
  return [
    draftOf(
      name,
      parts.map((part) => jsonRow(part, [], part.data)),
      long,
      notes,
    ),
  ]
}
