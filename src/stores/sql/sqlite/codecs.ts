import { SAFE_DIGITS } from '../../../formats/numbers.ts'
import { canonical, decimalText, fitsRange, INT64, paddedInstant } from '../../../query/values.ts'
import { asItIs, type Codec, encodeBytes, encodeJson, wrapped, zonelessInstant } from '../codec.ts'
import type { Parameter } from '../connection.ts'
import type { ColumnUse } from '../dialect.ts'
import { decoderFor, FALSE_WORDS } from './decoders.ts'
import { jsonValue } from './json.ts'
import { detectBoolean, detectTime, StoredFormat } from './stored-formats.ts'

type Writing = Omit<Codec, 'decode'>

/** What SQLite turns a column's values into, by the rules of its manual. `numeric` includes INTEGER and REAL. */
function affinityOf(declared: string): 'numeric' | 'text' | 'none' {
  if (/int/i.test(declared)) return 'numeric'
  if (/char|clob|text/i.test(declared)) return 'text'
  return /blob|^$|^any$/i.test(declared) ? 'none' : 'numeric'
}

/** Kairos declares its own columns with two words, and only there is the format of the values known. */
const isOwn = ({ column }: ColumnUse) =>
  /^(DATETIME|DATE|DECIMAL|BOOLEAN) (TEXT|INTEGER)\b/.test(column.nativeType)

const call = (name: string) => (sql: string) => `${name}(${sql})`
const castAs = (type: string) => (sql: string) => `cast(${sql} as ${type})`

/** An integer where it can be one, since the driver would bind any number as a real. */
function encodeNumber(value: unknown): Parameter {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  const digits = decimalText(value)
  if (digits === undefined) return String(value)
  return !digits.includes('.') && fitsRange(digits, INT64) ? BigInt(digits) : Number(digits)
}

/** Whether the value is the same after being an integer or a real. */
const survivesAsNumber = (value: unknown) => decimalText(encodeNumber(value)) === decimalText(value)

function textWriting({ sql, column }: ColumnUse): Writing {
  const affinity = affinityOf(column.nativeType)
  if (affinity === 'text') return { encode: String }
  const read = castAs('text')(sql)
  return { encode: String, read, compare: { sql: read }, equality: affinity === 'none' ? undefined : { sql } }
}

function numberWriting({ sql, field, column }: ColumnUse): Writing {
  const isText = affinityOf(column.nativeType) !== 'numeric'
  const compare = isText ? wrapped(sql, castAs('numeric')) : { sql }
  if (field.storage === 'float') return { encode: asItIs, compare }
  const holds = (value: unknown) => Number.isSafeInteger(value) || fitsRange(value, INT64)
  const beyond = { ...compare, encode: (value: unknown) => Math.sign(Number(value)) * Infinity }
  return { encode: encodeNumber, compare, holds, wide: (value) => (holds(value) ? undefined : beyond) }
}

function decimalWriting(use: ColumnUse): Writing {
  const { sql, field, column, identifying } = use
  const exactly = { ...wrapped(sql, call('kairos_decimal')), encode: String }
  const wide = (value: unknown) => (survivesAsNumber(value) ? undefined : exactly)
  if (affinityOf(column.nativeType) === 'numeric') {
    return { encode: encodeNumber, holds: survivesAsNumber, wide }
  }
  // Kairos writes each number in one way, so the index of a key or a unique field can find it.
  const equality = identifying && isOwn(use) ? { sql } : undefined
  if ((field.precision ?? Infinity) > SAFE_DIGITS) return { encode: String, compare: exactly, equality }
  const isLong = (value: unknown) => String(value).replace(/\D/g, '').length > SAFE_DIGITS
  return {
    encode: String,
    // SQLite uses the index on this expression only if the type has the same letter case.
    compare: wrapped(sql, castAs('REAL')),
    equality,
    wide: (value) => (isLong(value) ? exactly : undefined),
  }
}

const encodeBit = (value: unknown) => (value ? 1n : 0n)

function boolWriting(use: ColumnUse): Writing {
  if (isOwn(use)) return { encode: encodeBit }
  const stored = new StoredFormat(use.owner, use.column, detectBoolean)
  const truth = `(lower(${use.sql}) not in (${FALSE_WORDS.map((word) => `'${word}'`).join(', ')}))`
  return {
    prepare: stored.sample,
    encode: (value) => (stored.format ?? encodeBit)(value),
    compare: { sql: truth, encode: encodeBit },
  }
}

/** The defaults that write the present in SQLite's own format, whatever the other rows have. */
const CLOCK_DEFAULT = /^\(?(?:current_(timestamp|date)|(datetime|date)\('now'\))\)?$/i

/** Adds what it takes to write times as the stored rows have them. `field` may be a number or text, too. */
function inStoredFormat({ owner, column, field }: ColumnUse, writing: Writing): Writing {
  const isTime = field.storage === 'date' || field.storage === 'datetime'
  const clock = CLOCK_DEFAULT.exec(column.default ?? '')
  if (!isTime && !clock) return writing
  const stored = new StoredFormat(owner, column, detectTime)
  const length = (clock?.[1] ?? clock?.[2])?.toLowerCase() === 'date' ? 10 : 19
  return {
    ...writing,
    prepare: stored.sample,
    encode: isTime ? (value) => (stored.format ?? writing.encode)(value) : writing.encode,
    defaultValue() {
      if (!clock || !stored.format) return undefined
      const now = new Date().toISOString().slice(0, field.storage === 'date' ? 10 : length)
      const value = decoderFor(field)(stored.format(now.length === 10 ? now : `${now}Z`))
      return canonical(field, value)
    },
  }
}

function datetimeWriting(use: ColumnUse): Writing {
  if (isOwn(use)) return { encode: (value) => paddedInstant(String(value)) }
  const compare = { ...wrapped(use.sql, call('kairos_instant')), encode: String }
  // Until the column has a value to go by, this writes as SQLite's own functions do.
  return { compare, encode: zonelessInstant }
}

function writingFor(use: ColumnUse): Writing {
  const { sql, field } = use
  switch (field.storage) {
    case 'integer':
    case 'bigint':
    case 'float':
      return numberWriting(use)
    case 'decimal':
      return decimalWriting(use)
    case 'bool':
      return boolWriting(use)
    case 'date':
      return {
        encode: String,
        compare: isOwn(use) ? undefined : { sql: call('kairos_date')(sql), encode: String },
      }
    case 'datetime':
      return datetimeWriting(use)
    case 'bytes':
      return { encode: encodeBytes }
    case 'json':
      return {
        encode: encodeJson,
        has(item, bind) {
          const items = `json_each(iif(json_valid(${sql}), ${sql}, '[]')) as item`
          const wanted = `json_each(${bind(encodeJson([item]))}) as wanted`
          return `exists (select 1 from ${items}, ${wanted} where item.type = wanted.type and item.atom = wanted.atom)`
        },
      }
    default:
      return textWriting(use)
  }
}

export function sqliteCodec(use: ColumnUse): Codec {
  const writing = isOwn(use) ? writingFor(use) : inStoredFormat(use, writingFor(use))
  return { ...writing, decode: decoderFor(use.field), json: jsonValue(use.field, writing.read ?? use.sql) }
}
