import type { StorageClass } from '../../model/field-types.ts'
import type { Field } from '../../model/model.ts'
import { type Column, type ColumnType, integerRange } from '../../stores/sql/catalog.ts'
import { isNumber } from '../../stores/sql/codec.ts'
import { itemColumn, itemField } from '../array-items.ts'
import { longestValue } from '../compatibility.ts'
import { sameFamily } from '../conversion.ts'

/** `json` keeps the order of keys and takes `\u0000`, and `jsonb` does neither. */
const COLUMN_TYPES: Record<StorageClass, readonly [nativeType: string, baseType: string]> = {
  text: ['text', 'text'],
  uuid: ['uuid', 'uuid'],
  integer: ['bigint', 'int8'],
  bigint: ['bigint', 'int8'],
  float: ['double precision', 'float8'],
  decimal: ['numeric', 'numeric'],
  bool: ['boolean', 'bool'],
  date: ['date', 'date'],
  datetime: ['timestamptz(6)', 'timestamptz'],
  bytes: ['bytea', 'bytea'],
  json: ['json', 'json'],
}

const KNOWN = new Map<string, StorageClass>([
  ...Object.entries(COLUMN_TYPES).map(
    ([storage, [, baseType]]) => [baseType, storage as StorageClass] as const,
  ),
  ['varchar', 'text'],
  ['bpchar', 'text'],
  ['citext', 'text'],
  ['name', 'text'],
  ['int2', 'integer'],
  ['int4', 'integer'],
  ['float4', 'float'],
  ['timestamp', 'datetime'],
  ['jsonb', 'json'],
])

/** A type modifier includes the four bytes of the value's header. */
const HEADER = 4

export function readType(
  nativeType: string,
  baseType: string,
  modifier: number,
  options?: readonly string[],
): ColumnType {
  const storage = options ? 'text' : KNOWN.get(baseType)
  const type = { nativeType, baseType, storage, options }
  if (storage === 'integer' || storage === 'bigint') {
    return { ...type, range: integerRange(Number(baseType[3]) * 8) }
  }
  if (modifier < HEADER) return type
  const size = modifier - HEADER
  if (storage === 'text') return { ...type, maxLength: size }
  const [precision, scale] = [size >> 16, size & 0xffff]
  // A scale that is negative or beyond the precision has no match in the API file.
  return storage === 'decimal' && scale <= precision ? { ...type, precision, scale } : type
}

export function plainType(storage: StorageClass): ColumnType {
  const [nativeType, baseType] = COLUMN_TYPES[storage]
  // "C" sorts by code point.
  return { ...readType(nativeType, baseType, -1), storage, collation: storage === 'text' ? '"C"' : undefined }
}

const MAX_VARCHAR = 10_485_760

/** Text keeps its collation and its kind of type, an enum gets more options, and an array stays one. */
export function adaptType(from: Column, to: ColumnType, field: Field): ColumnType {
  const [column, item] = [itemColumn(from), itemField(field)]
  if (column && item) {
    const items = adaptType(column, columnType(item), item)
    const { nativeType, baseType, collation } = items
    return { ...to, nativeType: `${nativeType}[]`, baseType: `_${baseType}`, collation, items }
  }
  if (from.storage !== 'text' || to.storage !== 'text') return to
  const { nativeType, baseType, collation, options } = from
  if (options) {
    if (!field.options) return to
    return { ...to, nativeType, baseType, collation, options: [...new Set([...options, ...field.options])] }
  }
  const maxLength = longestValue(field)
  if (from.maxLength === undefined || maxLength > MAX_VARCHAR) return { ...to, collation }
  return { ...to, nativeType: `${baseType}(${maxLength})`, baseType, maxLength, collation }
}

/** A foreign key needs an equality of the two types, or a cast to that of the key which happens by itself. */
export function canRefer(from: ColumnType, key: ColumnType): boolean {
  if (from.options || key.options) return from.baseType === key.baseType
  if (sameFamily(from, key) || [from, key].every(({ storage }) => storage?.startsWith('date'))) return true
  return key.storage === 'float' ? isNumber(from) : key.storage === 'decimal' && from.range !== undefined
}

export function columnType({ storage, precision, scale = 0 }: Field): ColumnType {
  const type = plainType(storage)
  if (storage !== 'decimal' || precision === undefined) return type
  return { ...type, nativeType: `numeric(${precision},${scale})`, precision, scale }
}
