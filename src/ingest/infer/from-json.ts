import type { DecodedText } from '../../formats/csv/encoding.ts'
import { withoutExponent } from '../../formats/csv/numbers.ts'
import { isMap, type Path, setKey } from '../../formats/document.ts'
import { FormatError } from '../../formats/error.ts'
import type { Resource } from '../../model/model.ts'
import { plainText } from '../../schema/exact-numbers.ts'
import { quote } from '../../schema/issues.ts'
import { getOwn } from '../../schema/values.ts'
import { isJsonLines, JsonPart, jsonRow } from '../json-rows.ts'
import type { SourceRow } from '../source.ts'
import { splitJson } from '../split-json.ts'
import { type Draft, type DraftField, isKeyName, refStem } from './draft.ts'
import { NumberType } from './number-type.ts'
import { shapeOf, valuesByKey } from './shapes.ts'

/** The names of fields, or of keys inside them, that hold a fraction which a double would round. */
type LongFractions = Set<unknown>

const isNumber = (value: unknown) => typeof value === 'number' || typeof value === 'bigint'

/** A long fraction has been read as its text. */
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

function draftField(name: string, all: unknown[], rowCount: number, long: LongFractions): DraftField {
  const values = all.filter((value) => value !== null)
  const shape = shapeOf(all, all.length < rowCount)
  const type = (values.length > 0 && exactType(values, long.has(name))) || shape.type
  if (!isKeyName(name) && !refStem(name)) return { ...shape, name, type }
  const distinct = new Set(values.map((value) => (typeof value === 'object' ? '' : String(value))))
  return { ...shape, name, type, distinct, repeats: distinct.size < values.length }
}

/** Numbers become text where their field holds text: in a key of mixed types, and in an exact number. */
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

function draftOf(name: string, rows: SourceRow[], long: LongFractions, notes: string[] = []): Draft {
  const byKey = valuesByKey(rows.map(({ values }) => values))
  return {
    name,
    fields: [...byKey].map(([key, values]) => draftField(key, values, rows.length, long)),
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
function draftOfEntry(part: JsonPart, name: string, value: unknown, long: LongFractions): Draft {
  const items = Array.isArray(value) ? value : [value]
  const pathOf = (index: number): Path => (items === value ? [name, index] : [name])
  const notes = items === value ? [] : ['This was no list, and is now a list of one row.']
  if (items.length === 0) notes.push('There are no rows to learn from. Add its fields to the API file.')
  const areMaps = items.every(isMap)
  if (!areMaps) notes.push(`Each item is the field ${quote('value')} of a row.`)
  const rows = items.map((item, index) => jsonRow(part, pathOf(index), areMaps ? item : { value: item }))
  return draftOf(name, rows, long, notes)
}

/** Infers a resource for each entry of a `db.json`, or the one resource `name` for a list or JSON Lines. */
export function draftsFromJson(name: string, text: DecodedText): Draft[] {
  const long: LongFractions = new Set()
  const keepText = (path: Path) => Boolean(long.add(path.at(-1)))
  const parts = Array.from(splitJson(text, isJsonLines(text)), (source) => new JsonPart(source, keepText))
  const [first] = parts
  if (!first) throw new FormatError('there are no rows to learn from')
  const [start = ''] = text
  const entries = isMap(first.data) ? Object.entries(first.data).filter(([key]) => key !== '$schema') : []
  const isDatabase =
    parts.length === 1 &&
    !/^\s*\[/.test(start) &&
    !entries.some(([key]) => isKeyName(key)) &&
    entries.some(([, value]) => typeof value === 'object' && value !== null)
  if (isDatabase) return entries.map(([key, value]) => draftOfEntry(first, key, value, long))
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
    ),
  ]
}
