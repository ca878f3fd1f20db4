import { decimalText, instantText, storedJson } from '../../values.ts'
import {
  asItIs,
  type Codec,
  encodeBytes,
  encodeJson,
  holdsNumber,
  isNumber,
  numberDecoder,
  wrapped,
  zonelessInstant,
} from '../codec.ts'
import type { Parameter } from '../connection.ts'
import type { ColumnUse } from '../dialect.ts'
import { SORTED_CHARACTERS } from './connection.ts'

const SHAPES = /^(geom|point|linestring|polygon|multi)/

export const asUnicode = (sql: string, collation = 'utf8mb4_bin') =>
  `convert(${sql} using utf8mb4) collate ${collation}`

/** Bare digits, because a number in quotes is compared as a double. */
function exactNumber(value: unknown): Parameter {
  const digits = decimalText(value)
  return digits === undefined ? String(value) : { toSqlString: () => digits }
}

function textCodec({ sql, column }: ColumnUse): Codec {
  const plain = { decode: String, encode: asItIs }
  const { baseType, collation = '', maxLength = Number.POSITIVE_INFINITY, options } = column
  if (!/char|text/.test(baseType)) {
    const source = SHAPES.test(baseType) ? `st_astext(${sql})` : baseType === 'bit' ? `bin(${sql})` : sql
    // An enum would sort by the place of its options, yet compare as text.
    const read = asUnicode(`cast(${source} as char)`)
    if (!options) return { ...plain, read, compare: { sql: read } }
    const holds = (value: unknown) => options.includes(value as string)
    return { ...plain, read, compare: { sql: read }, equality: { sql }, holds }
  }
  // The server refuses even to compare a column with a character that its character set lacks.
  const foreign = /^utf8(mb3)?_/.test(collation) ? /[\u{10000}-\u{10ffff}]/u : /\P{ASCII}/u
  const isNarrow = !collation.startsWith('utf8mb4')
  return {
    ...plain,
    // A cursor has to compare just as much of the text as the sort does.
    order:
      maxLength > SORTED_CHARACTERS
        ? wrapped(sql, (text) => `left(${text}, ${SORTED_CHARACTERS})`)
        : undefined,
    wide: isNarrow
      ? (value) => (foreign.test(value as string) ? { sql: asUnicode(sql) } : undefined)
      : undefined,
  }
}

function numberCodec({ sql, field, column }: ColumnUse): Codec {
  if (column.storage === 'text') {
    const compare = { sql: `cast(${sql} as decimal(65, 30))`, encode: exactNumber }
    return { decode: numberDecoder(field), encode: String, compare }
  }
  return {
    decode: numberDecoder(field),
    encode: column.storage === 'float' ? asItIs : exactNumber,
    holds: (value) => holdsNumber(column, value),
    // A `float` is sent with six digits, and equals that number only after the same rounding.
    compare: column.baseType === 'float' ? { sql: `(concat(${sql}) + 0e0)` } : undefined,
  }
}

export function mysqlCodec(use: ColumnUse): Codec {
  const { sql, field, column } = use
  if (isNumber(field)) return numberCodec(use)
  switch (field.storage) {
    case 'bool':
      return {
        read: `${sql} <> 0`,
        decode: Boolean,
        encode: Boolean,
        // Other programs store any number in a `tinyint(1)`.
        compare: { sql: `(${sql} <> 0)` },
        equality: use.indexed ? { sql } : undefined,
      }
    case 'date':
      return { decode: asItIs, encode: asItIs }
    case 'datetime':
      return {
        decode: (stored) => instantText(stored as string),
        encode: zonelessInstant,
        compare:
          column.storage === 'text' ? { sql: `cast(replace(${sql}, 'Z', '') as datetime(6))` } : undefined,
      }
    case 'bytes':
      return { decode: (stored) => Buffer.from(stored as Buffer).toString('base64'), encode: encodeBytes }
    case 'json':
      return {
        decode: (stored) => storedJson(String(stored)),
        encode: encodeJson,
        has: (item, bind) => `json_contains(${sql}, ${bind(encodeJson([item]))})`,
      }
    default:
      if (field.storage === 'uuid' && column.baseType === 'uuid') return { decode: String, encode: asItIs }
      return textCodec(use)
  }
}
