import { canonical, instantText, storedJson, type ValueType } from '../../../query/values.ts'
import type { ColumnType } from '../catalog.ts'
import {
  asItIs,
  type Codec,
  encodeBytes,
  encodeJson,
  holdsNumber,
  isNumber,
  numberDecoder,
} from '../codec.ts'
import type { Parameter } from '../connection.ts'
import type { ColumnUse } from '../dialect.ts'
import { valueTestOf } from './text-types.ts'

// Every value arrives as the server's own text, and every parameter takes its type from the column beside it.

const TEXT_TYPES = new Set(['text', 'varchar', 'citext', 'name'])
const FLOAT4 = { min: 1.5e-45, max: 3.4e38 }

function textCodec(sql: string, column: ColumnType): Codec {
  const plain = { decode: asItIs, encode: asItIs }
  if (TEXT_TYPES.has(column.baseType)) return plain
  // Without its padding, as the server compares it.
  if (column.baseType === 'bpchar') return { ...plain, read: `${sql}::text` }
  const { options, storage } = column
  // A cast may differ from the way that the server shows a value: it adds /32 to an inet.
  const read = storage ? `${sql}::text` : `(case when ${sql}::text is not null then concat(${sql}) end)`
  const asText: Codec = { ...plain, read, compare: { sql: `${read} collate "C"` } }
  const isValue = storage === undefined && valueTestOf(column.baseType)
  if (isValue) {
    const holds = (value: unknown) => isValue(value as string)
    return { ...plain, read, holds, wide: (value) => (holds(value) ? undefined : { sql: 'null::text' }) }
  }
  // These can use an index, once the value is known to be one that the type takes.
  if (options) return { ...asText, equality: { sql }, holds: (value) => options.includes(value as string) }
  if (storage !== 'uuid') return asText
  return { ...asText, equality: { sql }, holds: (value) => canonical({ storage }, value) !== undefined }
}

/** JSON has no number for `NaN` and `Infinity`, so they stay text. */
export function anyNumberDecoder(type: ValueType): Codec['decode'] {
  const decode = numberDecoder(type)
  return (stored) => (/[NI]/.test(stored as string) ? stored : decode(stored))
}

function numberCodec(sql: string, type: ValueType, column: ColumnType): Codec {
  const holds = (value: unknown) => {
    if (column.baseType !== 'float4') return holdsNumber(column, value)
    const size = Math.abs(Number(value))
    return size === 0 || (size >= FLOAT4.min && size <= FLOAT4.max)
  }
  const viaNumeric = column.storage === 'float' && type.storage !== 'float'
  return {
    read: viaNumeric ? `${sql}::text::numeric` : undefined,
    decode: column.baseType.startsWith('int') ? numberDecoder(type) : anyNumberDecoder(type),
    encode: asItIs,
    holds,
    wide: (value) => (holds(value) ? undefined : { sql: `${sql}::numeric` }),
  }
}

function arrayCodec(sql: string, items: ColumnType): Codec {
  const type = { storage: items.storage ?? 'text', scale: items.scale }
  const item = codecFor('item', type, items)
  const each = (value: unknown, convert: (value: unknown) => unknown): unknown => {
    if (Array.isArray(value)) return value.map((part) => each(part, convert))
    return value === null ? null : convert(value)
  }
  const holdsItem = (value: unknown) => {
    const checked = canonical(type, value)
    return checked !== undefined && (item.holds?.(checked) ?? true)
  }
  return {
    read: `to_json(${sql}::text[])`,
    decode: (stored) => each(JSON.parse(stored as string), item.decode),
    encode: (value) => each(value, item.encode) as Parameter,
    holds: (value) =>
      Array.isArray(value) && value.flat(Infinity).every((part) => part === null || holdsItem(part)),
    has(value, bind) {
      if (!holdsItem(value) || items.storage === 'json') return 'false'
      const itemSql = (item.equality ?? item.compare)?.sql ?? 'item'
      return `exists (select from unnest(${sql}) as item where ${itemSql} = ${bind(item.encode(value))})`
    },
  }
}

function codecFor(sql: string, type: ValueType, column: ColumnType): Codec {
  if (column.items && type.storage === 'json') return arrayCodec(sql, column.items)
  if (isNumber(type)) {
    if (isNumber(column)) return numberCodec(sql, type, column)
    return { decode: numberDecoder(type), encode: asItIs, compare: { sql: `${sql}::numeric` } }
  }
  switch (type.storage) {
    case 'bool':
      return { decode: (stored) => /^[t1-9-]/.test(stored as string), encode: (value) => (value ? '1' : '0') }
    case 'datetime':
      return {
        decode: (stored) => instantText(stored as string),
        encode: asItIs,
        compare: column.storage === 'text' ? { sql: `${sql}::timestamptz` } : undefined,
      }
    case 'bytes':
      return {
        decode: (stored) => Buffer.from((stored as string).slice(2), 'hex').toString('base64'),
        encode: encodeBytes,
      }
    case 'json':
      return {
        decode: (stored) => storedJson(stored as string),
        encode: encodeJson,
        has: (item, bind) => `${sql}::jsonb @> ${bind(encodeJson([item]))}`,
      }
    default:
      if (type.storage !== 'text' && column.storage === type.storage) {
        return { decode: asItIs, encode: asItIs }
      }
      return textCodec(sql, column)
  }
}

export const postgresCodec = ({ sql, field, column }: ColumnUse) => codecFor(sql, field, column)
