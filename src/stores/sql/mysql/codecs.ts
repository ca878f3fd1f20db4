import { isIP } from 'node:net'
import { decimalText, instantText, storedJson } from '../../../query/values.ts'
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

export const SHAPES = /^(geom|point|linestring|polygon|multi)/

export const asUnicode = (sql: string, collation = 'utf8mb4_bin') =>
  `convert(${sql} using utf8mb4) collate ${collation}`

/** Bare digits, because a number in quotes is compared as a double. */
export function exactNumber(value: unknown): Parameter {
  const digits = decimalText(value)
  return digits === undefined ? String(value) : { toSqlString: () => digits }
}

const TIME = /^-?(?:[0-7]?\d?\d|8[0-2]\d|83[0-8]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)?$/
const isYear = (value: unknown) => /^(?:0|0000|19(?!00)\d\d|20\d\d|21[0-4]\d|215[0-5])$/.test(String(value))

/** For the types that clients see as text, but whose values are not compared as text. `read` is that text. */
function comparedByValue({ sql, column }: ColumnUse, read: string): Partial<Codec> {
  const { baseType, members } = column
  const parsed = (holds: (value: unknown) => boolean): Partial<Codec> => ({
    holds,
    compare: { sql },
    wide: (value) => (holds(value) ? undefined : { sql: 'null', encode: asItIs }),
  })
  if (members) {
    const itemsOf = (value: unknown) => (value === '' ? [] : String(value).split(','))
    const inOrder = (value: unknown) => members.filter((member) => itemsOf(value).includes(member)).join()
    return {
      holds: (value) => itemsOf(value).every((item) => members.includes(item)),
      equality: { sql: read, encode: inOrder },
    }
  }
  switch (baseType) {
    case 'time': {
      // A cast in SQL would not reach the values of an `in`, so each is sent as a TIME literal.
      const encode = (value: unknown) =>
        TIME.test(String(value)) ? { toSqlString: () => `time '${value}'` } : null
      return { ...parsed((value) => TIME.test(String(value))), compare: { sql, encode } }
    }
    case 'year':
      return { holds: isYear }
    case 'bit': {
      const isBits = (value: unknown) => /^[01]{1,64}$/.test(String(value))
      const encode = (value: unknown) => (isBits(value) ? BigInt(`0b${value}`) : null)
      return { ...parsed(isBits), encode }
    }
    case 'inet4':
      return parsed((value) => isIP(String(value)) === 4)
    case 'inet6':
      return parsed((value) => isIP(String(value)) === 6)
    default:
      return {}
  }
}

const ZERO_DATE = /^\d{4}-(?:00|\d\d-00)/
const FIRST_DAY = '0001-01-01'

/**
 * MySQL can store `0000-00-00`, and a zero month or day, which are no dates. They read as null, or as the first
 * day of year 1 if the field is required.
 */
function dateCodec({ sql, field, column }: ColumnUse): Codec {
  const isDate = field.storage === 'date'
  const substitute = field.nullable ? null : isDate ? FIRST_DAY : `${FIRST_DAY}T00:00:00Z`
  const codec: Codec = {
    decode(stored) {
      if (ZERO_DATE.test(stored as string)) return substitute
      return isDate ? stored : instantText(stored as string)
    },
    encode: isDate ? asItIs : zonelessInstant,
    compare:
      column.storage === 'text' && !isDate
        ? { sql: `cast(replace(${sql}, 'Z', '') as datetime(6))` }
        : undefined,
  }
  if (!column.zeroDates) return codec
  const replacement = field.nullable ? 'null' : `cast('${FIRST_DAY}' as ${isDate ? 'date' : 'datetime'})`
  const compare = { sql: `if(month(${sql}) = 0 or day(${sql}) = 0, ${replacement}, ${sql})` }
  if (!field.nullable) {
    return {
      ...codec,
      compare,
      equality: { sql },
      wide: (value) => (value === substitute ? compare : undefined),
    }
  }
  const stored = column.nullable || column.zeroDates !== 'stored' ? null : '0000-00-00'
  return { ...codec, compare, equality: { sql }, nullValue: { sql: compare.sql, stored } }
}

function textCodec(use: ColumnUse): Codec {
  const { sql, column } = use
  const plain = { decode: String, encode: asItIs }
  const { baseType, collation = '', maxLength = Number.POSITIVE_INFINITY, options } = column
  if (!/char|text/.test(baseType)) {
    const source = SHAPES.test(baseType) ? `st_astext(${sql})` : baseType === 'bit' ? `bin(${sql})` : sql
    // An enum would sort by the place of its options, yet compare as text.
    const read = asUnicode(`cast(${source} as char)`)
    if (!options) return { ...plain, read, compare: { sql: read }, ...comparedByValue(use, read) }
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
  if (column.baseType === 'year') {
    // The server would take 50 for 2050, in a comparison too.
    return {
      decode: numberDecoder(field),
      encode: exactNumber,
      holds: isYear,
      compare: { sql: `(${sql} + 0)` },
    }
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
    case 'datetime':
      return dateCodec(use)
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
