import type { StorageClass } from '../model/field-types.ts'
import type { Field } from '../model/model.ts'
import { plainText } from '../schema/exact-numbers.ts'
import { withoutTrailingZeros } from '../schema/text-formats.ts'
import { validate } from '../schema/validate.ts'
import type { ColumnType } from '../stores/sql/catalog.ts'
import { holdsNumber, isNumber } from '../stores/sql/codec.ts'
import type { SqlSyntax } from './structure.ts'

// Values are converted through their text form. `convertedSql` does that in the database, and
// `convertsLosslessly` checks the same text beforehand, so the two must agree.

type Stored = Pick<ColumnType, 'storage'>

const BARE_IN_JSON: readonly (StorageClass | undefined)[] = ['integer', 'float', 'bool', 'json']
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/

/** Whether values need no conversion between the two types. */
export function sameFamily({ storage: a }: Stored, { storage: b }: Stored): boolean {
  return a === b || (a === 'integer' && b === 'bigint') || (a === 'bigint' && b === 'integer')
}

/** An expression for the value of the column `sql` in a new type. */
export function convertedSql(syntax: SqlSyntax, sql: string, from: ColumnType, to: ColumnType): string {
  if (sameFamily(from, to) && to.storage !== 'decimal') return sql
  // Nothing converts to or from bytes, so such a column is known to be empty.
  if (from.storage === 'bytes' || to.storage === 'bytes') return 'NULL'
  let text = syntax.asText(sql, from)
  if (from.storage === 'json') text = syntax.fromJsonScalar(text)
  if (from.storage === 'date' && to.storage === 'datetime') text = `concat(${text}, 'T00:00:00Z')`
  if (to.storage === 'json' && !BARE_IN_JSON.includes(from.storage)) text = syntax.toJsonString(text)
  return `CASE WHEN ${sql} IS NOT NULL THEN ${syntax.fromText(text, to)} END`
}

/** Whether a stored value, given as its text, is the same value in the column `to`, and valid for the field. */
export function convertsLosslessly(
  text: string,
  from: StorageClass | undefined,
  field: Field,
  to: ColumnType,
): boolean {
  if (from === undefined || from === 'bytes' || field.storage === 'bytes') return false
  if (from === 'json' && field.storage !== 'json') {
    const value = read(text, 'json')
    const scalar = value !== undefined && typeof value !== 'object'
    return scalar && convertsLosslessly(typeof value === 'string' ? value : text, 'text', field, to)
  }
  if (from === 'date' && field.storage === 'datetime') {
    return convertsLosslessly(`${text}T00:00:00Z`, 'datetime', field, to)
  }
  const value = read(text, field.storage === 'json' ? from : field.storage)
  const result = value === undefined ? undefined : validate(field.schema, value)
  if (!result?.ok || !holds(to, text)) return false
  if (from === field.storage || field.storage === 'json') return true
  if (!isNumber({ storage: from }) || !isNumber(field)) return String(result.value) === text
  const kept = typeof result.value === 'number' ? plainText(result.value) : String(result.value)
  return PLAIN_NUMBER.test(text) && shortest(kept) === shortest(text)
}

/** Parses text into the value that a client would send, or gives undefined. */
function read(text: string, storage: StorageClass): unknown {
  if (storage === 'integer' || storage === 'float') return text.trim() === '' ? undefined : Number(text)
  if (storage === 'bigint') return PLAIN_NUMBER.test(text) ? shortest(text) : text
  if (storage === 'bool') return text === 'true' || (text === 'false' ? false : undefined)
  if (storage !== 'json') return text
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function shortest(digits: string): string {
  return digits.includes('.') ? withoutTrailingZeros(digits).replace(/\.$/, '') : digits
}

/** A column can be narrower than its field, where the database has no wider one. */
function holds(column: ColumnType, text: string): boolean {
  const { storage, maxLength } = column
  if (storage === 'text') return maxLength === undefined || [...text].length <= maxLength
  return !isNumber(column) || !PLAIN_NUMBER.test(text) || holdsNumber(column, text)
}
