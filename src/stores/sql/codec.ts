import type { Awaitable } from '../../controller/awaitable.ts'
import { writeJson } from '../../formats/json/write.ts'
import { decimalText, exactInteger, fitsRange, INT64, type ValueType } from '../../query/values.ts'
import type { ColumnType } from './catalog.ts'
import type { Connection, Parameter } from './connection.ts'

/** The two sides of a comparison between a column and a value. */
export interface Comparer {
  /** The column's side. */
  readonly sql: string
  /** The value's side, where that is more than its placeholder. */
  operand?(placeholder: string): string
  /** Where the value is not bound as it is for a write. */
  encode?(value: unknown): Parameter
}

/** Converts a field's values to and from their column. Its functions are never called with null. */
export interface Codec {
  /** What to select, where that is not the column itself. */
  readonly read?: string
  decode(stored: unknown): unknown
  encode(value: unknown): Parameter
  /** Runs before each write, for a codec that must look at the stored rows to know how to encode. */
  prepare?(connection: Connection): Awaitable<void>
  /** A value to insert in place of the column's own default, or undefined to leave it to that. */
  defaultValue?(): unknown
  /** For a column in which a special value stands for null. */
  readonly nullValue?: {
    /** An expression that is NULL where the field is null. */
    readonly sql: string
    /** What to write for null, if the column is NOT NULL. */
    readonly stored?: Parameter
  }
  /** False for a value that the column would refuse, or store as another. */
  holds?(value: unknown): boolean
  /** For filters and sorting, where the column itself does not compare as its values do. */
  readonly compare?: Comparer
  /** In place of `compare`, for equality alone. */
  readonly equality?: Comparer
  /** In place of `compare`, for sorting alone. */
  readonly order?: Comparer
  /** A fallback for a value that would make the other comparers fail. It uses no index. */
  wide?(value: unknown): Comparer | undefined
  /** Tests whether a list has an item. */
  has?(item: unknown, bind: Bind): string
  /** SQL for the decoded value inside a JSON object. */
  readonly json?: string
}

/** Compares `wrap(column)` with `wrap(value)`. */
export const wrapped = (column: string, wrap: (sql: string) => string): Comparer => ({
  sql: wrap(column),
  operand: wrap,
})

/** Adds a value to a statement, and returns its placeholder. */
export type Bind = (value: Parameter) => string

export const asItIs = (value: unknown) => value as Parameter

export const encodeJson = (value: unknown) => writeJson(value)

export const encodeBytes = (value: unknown) => Buffer.from(String(value), 'base64')

export const zonelessInstant = (value: unknown) => String(value).replace('T', ' ').replace('Z', '')

/** Reads a number, or its digits, as the field's type has it. */
export function numberDecoder({ storage, scale }: ValueType): Codec['decode'] {
  if (storage === 'float') return Number
  if (storage === 'decimal') return (stored) => decimalText(stored, scale) ?? String(stored)
  if (storage === 'bigint') return String
  return (stored) => exactInteger(stored as string)
}

/** Whether a column of numbers holds a value with every digit. */
export function holdsNumber({ storage, range, precision, scale = 0 }: ColumnType, value: unknown): boolean {
  if (storage === 'float') return true
  if (Number.isSafeInteger(value) && storage !== 'decimal') return fitsRange(value, range ?? INT64)
  const text = decimalText(value)
  if (text === undefined) return false
  const [whole = '', fraction = ''] = text.replace(/^-?0?/, '').split('.')
  if (storage !== 'decimal') return fraction === '' && fitsRange(text, range ?? INT64)
  return precision === undefined || (fraction.length <= scale && whole.length <= precision - scale)
}

const NUMBERS = new Set<string | undefined>(['integer', 'bigint', 'float', 'decimal'])

export const isNumber = ({ storage }: Pick<ColumnType, 'storage'>) => NUMBERS.has(storage)
