import type { StorageClass } from '../../model/field-types.ts'
import type { Field, Resource } from '../../model/model.ts'
import { type ColumnType, integerRange } from '../../stores/sql/catalog.ts'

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
  const storage = STORAGE_BY_TYPE.find(([pattern]) => pattern.test(baseType))?.[1]
  const [, size, scale = 0] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(nativeType) ?? []
  // Dates are kept as text or as numbers, as each program likes, and a column with no type takes anything.
  const flexible = /^(any|date|datetime|timestamp.*|numeric|)$/.test(baseType)
  const type = { nativeType, baseType, storage, flexible }
  if (storage === 'integer' || storage === 'bigint') return { ...type, range: integerRange(64) }
  if (size === undefined) return type
  if (storage === 'text') return { ...type, maxLength: Number(size) }
  return storage === 'decimal' ? { ...type, precision: Number(size), scale: Number(scale) } : type
}

export function plainType(storage: StorageClass): ColumnType {
  return readType(DECLARED[storage])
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
