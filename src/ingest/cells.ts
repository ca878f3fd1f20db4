import { withoutExponent } from '../formats/csv/numbers.ts'
import type { Path, ReadOptions } from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import { readJson } from '../formats/json/read.ts'
import type { FieldTypeName } from '../model/field-types.ts'
import type { Field } from '../model/model.ts'
import { coresOf, schemaAt } from '../schema/inspect.ts'
import { hasDottedCodeName } from './codes.ts'
import { type Conventions, Unreadable } from './conventions.ts'

/** Converts a cell to its field's type. Text that cannot be converted is returned, for the validator to refuse. */
export type CellReader = (text: string) => unknown

interface Column {
  readonly field: Field
  readonly index: number
  readonly conventions: Conventions
  readonly limits?: ReadOptions | undefined
}

const BOOLEANS = new Map([
  ...'true t yes y on 1 wahr ja vrai oui verdadero sí'.split(' ').map((word) => [word, true] as const),
  ...'false f no n off 0 falsch nein faux non falso'.split(' ').map((word) => [word, false] as const),
])

const SMALL_INTEGER = /^-?\d{1,15}$/
// Three digits after the point could be a group of thousands.
const PLAIN_NUMBER = /^-?\d{1,15}(?:\.(?:\d\d?|\d{4,}))?$/
const ISO_DATE = /^\d{4}-\d\d-\d\d$/
const ISO_DATETIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z$/

const ROUNDED = new Unreadable(
  'inexact',
  'A spreadsheet has shortened this number, and its last digits are lost.',
  'Format the column as text, and save the file again.',
)
const SHORT_YEAR = new Unreadable(
  'ambiguous',
  'This date is ambiguous: its year has only two digits.',
  'Write the year with four.',
)
const SERIAL_DATE = new Unreadable(
  'invalid_format',
  "Expected a date, and found a spreadsheet's count of days.",
  'Format the column as a date, and save the file again.',
)

/** Whether a number at this place in a field's value must keep every digit. */
export function isExact(field: Field, path: Path): boolean {
  const schema = schemaAt(field.schema, path)
  return schema !== undefined && coresOf(schema).some(({ kind }) => kind === 'decimal' || kind === 'bigint')
}

/** A whole number that a double would round becomes a bigint, as it does in JSON. */
function toNumber(digits: string): number | bigint {
  const value = Number(digits)
  const rounded = /^-?\d+$/.test(digits) && !Number.isSafeInteger(value) && String(value) !== digits
  return rounded ? BigInt(digits) : value
}

function exactDigits(text: string, { index, conventions }: Column, whole: boolean) {
  const number = conventions.number(text, index, whole)
  if (typeof number !== 'string') return number
  const digits = withoutExponent(number) ?? ROUNDED
  return whole && typeof digits === 'string' ? digits.replace(/\.0+$/, '') : digits
}

function readDate(text: string, { index, conventions }: Column): string | Unreadable {
  const date = conventions.date(text, index)
  if (date !== undefined) return date
  if (/^\d\d?[-/. ](?:\d\d?|[a-z]{3})[-/. ]\d\d(?!\d)/i.test(text)) return SHORT_YEAR
  return /^\d{5}(?:[.,]\d+)?$/.test(text) ? SERIAL_DATE : text
}

function jsonReader({ field, limits }: Column): CellReader {
  const exact = (path: Path) => isExact(field, path)
  const takesText = coresOf(field.schema).some(
    ({ kind }) => !['list', 'struct', 'dict', 'json'].includes(kind),
  )
  return (text) => {
    try {
      return readJson(text, { ...limits, exact })
    } catch (error) {
      if (!(error instanceof FormatError) || (limits && error.limit)) throw error
      if (takesText || (field.type === 'json' && !/^\s*[[{]/.test(text))) return text
      const hint = 'Write a list like ["a","b"], and a map like {"a":1}.'
      return new Unreadable('invalid_format', `Expected JSON, but ${error.reason}.`, hint)
    }
  }
}

const asText = (): CellReader => (text) => text

const READERS: Record<FieldTypeName, (column: Column) => CellReader> = {
  string: asText,
  uuid: asText,
  bytes: asText,
  enum: ({ field: { options = [] } }) => {
    const exact = new Set(options)
    return (text) => {
      if (exact.has(text)) return text
      const alike = options.filter((option) => option.toLowerCase() === text.trim().toLowerCase())
      return alike.length === 1 ? alike[0] : text
    }
  },
  bool: () => (text) => BOOLEANS.get(text) ?? BOOLEANS.get(text.trim().toLowerCase()) ?? text,
  int: (column) => (text) => {
    if (SMALL_INTEGER.test(text)) return Number(text)
    const digits = exactDigits(text, column, true)
    return typeof digits === 'string' ? toNumber(digits) : (digits ?? text)
  },
  float:
    ({ index, conventions }) =>
    (text) => {
      if (PLAIN_NUMBER.test(text)) return Number(text)
      const number = conventions.number(text, index, false)
      return typeof number === 'string' ? toNumber(number) : (number ?? text)
    },
  bigint: (column) => (text) => (/^-?\d+$/.test(text) ? text : (exactDigits(text, column, true) ?? text)),
  decimal: (column) => (text) =>
    PLAIN_NUMBER.test(text) ? text : (exactDigits(text, column, false) ?? text),
  date: (column) => (text) => {
    if (ISO_DATE.test(text)) return text
    const date = readDate(text, column)
    return typeof date === 'string' ? date.replace(/T00:00:00(?:\.0+)?Z$/, '') : date
  },
  datetime: (column) => (text) => {
    if (ISO_DATETIME.test(text)) return text
    const date = readDate(text, column)
    return typeof date === 'string' && ISO_DATE.test(date) ? `${date}T00:00:00Z` : date
  },
  list: jsonReader,
  json: jsonReader,
}

export const NUMBER_TYPES: readonly FieldTypeName[] = ['int', 'bigint', 'float', 'decimal']

export function cellReader(column: Column): CellReader {
  const { field, index, conventions } = column
  const read = READERS[field.type](column)
  if (!NUMBER_TYPES.includes(field.type)) return read
  const versions = field.type === 'float' && hasDottedCodeName(field.name)
  return (text) => {
    conventions.noteCode(text, index, versions)
    return read(text)
  }
}
