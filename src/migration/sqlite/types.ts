import { SAFE_DIGITS } from '../../formats/numbers.ts'
import type { StorageClass } from '../../model/field-types.ts'
import type { Field, Resource } from '../../model/model.ts'
import { type Column, type ColumnType, integerRange } from '../../stores/sql/catalog.ts'
import { longestValue } from '../compatibility.ts'

/** SQLite keeps a declared type as it is written. These say what a column holds, and give it the right affinity. */
const DECLARED: Record<StorageClass, string> = {
  text: 'TEXT',
  uuid: 'UUID TEXT',
  integer: 'INTEGER',
  bigint: 'BIGINT',
  float: 'REAL',
  decimal: 'DECIMAL TEXT',
  bool: 'BOOLEAN INTEGER',
  date: 'DATE TEXT',
  datetime: 'DATETIME TEXT',
  bytes: 'BLOB',
  json: 'JSON TEXT',
}

/** What people mean by a declared type. The first match counts. */
const STORAGE_BY_TYPE: readonly (readonly [RegExp, StorageClass])[] = [
  [/^bool(ean)?\b|^bit$/, 'bool'],
  [/^(small)?datetime|^timestamp/, 'datetime'],
  [/^date\b/, 'date'],
  [/^uuid\b/, 'uuid'],
  [/^json\b/, 'json'],
  [/^(decimal|numeric|number|money|dec)\b/, 'decimal'],
  [/big ?int|\bint(8|64)\b/, 'bigint'],
  [/\b(tiny|small|medium|u)?int(eger|\d+)?\b/, 'integer'],
  [/char|clob|text|^string$|^time$|^any$|^$/, 'text'],
  [/blob|binary|bytea/, 'bytes'],
  [/real|floa|doub/, 'float'],
]

export function readType(nativeType: string): ColumnType {
  const baseType = nativeType
    .replace(/\(.*\)/s, '')
    .trim()
    .replace(/\s+/g, ' ')
    .toLowerCase()
  // SpatiaLite and GeoPackage keep these in binary forms of their own.
  if (/^(geometry|(multi)?(point|linestring|polygon))/.test(baseType)) {
    return { nativeType, baseType, storage: undefined, readOnly: true }
  }
  const storage = STORAGE_BY_TYPE.find(([pattern]) => pattern.test(baseType))?.[1]
  const [, size, scale = 0] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(nativeType) ?? []
  // Dates are kept as text or as numbers, as each program likes, and an absent or unknown type takes anything.
  const flexible = storage === undefined || /^(any|date|datetime|timestamp.*|numeric|)$/.test(baseType)
  const type = { nativeType, baseType, storage, flexible }
  if (storage === 'integer' || storage === 'bigint') return { ...type, range: integerRange(64) }
  if (size === undefined) return type
  if (storage === 'text') return { ...type, maxLength: Number(size) }
  return storage === 'decimal' ? { ...type, precision: Number(size), scale: Number(scale) } : type
}

export function plainType(storage: StorageClass): ColumnType {
  return readType(DECLARED[storage])
}

/** Text and decimals keep their declared type with a new size, and so the way that their values are stored. */
export function adaptType(from: Column, to: ColumnType, field: Field): ColumnType {
  const resized = (size: string) => readType(from.nativeType.replace(/\s*\(.*\)|$/s, `(${size})`))
  if (from.storage !== to.storage) return to
  const length = longestValue(field)
  if (from.maxLength !== undefined && Number.isFinite(length)) return resized(String(length))
  // A column that stores decimals as numbers cannot hold more digits than a double has.
  const isShort = to.precision !== undefined && to.precision <= SAFE_DIGITS
  return isShort && from.precision !== undefined ? resized(`${to.precision},${to.scale}`) : to
}

export function columnType(field: Field, resource: Resource): ColumnType {
  const { storage, precision, scale = 0 } = field
  if (storage === 'decimal' && precision !== undefined) {
    return readType(`${DECLARED.decimal}(${precision},${scale})`)
  }
  // A key of one column auto-increments if, and only if, its type is INTEGER.
  if (field.generated === 'counter') return { ...plainType('integer'), storage }
  const soleKey = resource.key.length === 1 && resource.key[0] === field
  return storage === 'integer' && soleKey ? readType('INT') : plainType(storage)
}
