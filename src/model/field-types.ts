/** What a filter can ask of a field. */
export type Operator =
  'eq' | 'ne' | 'lt' | 'lte' | 'gt' | 'gte' | 'in' | 'nin' | 'null' | 'contains' | 'starts' | 'ends' | 'has'

/**
 * How a value is kept. Each database maps these to columns and codecs. In a row, `integer` and `float` are
 * numbers, `bool` is a boolean, `json` is any JSON value, and the rest are text as the validator gives it.
 */
export type StorageClass =
  | 'text'
  | 'uuid'
  | 'integer'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'bool'
  | 'date'
  | 'datetime'
  | 'bytes'
  | 'json'

export interface FieldType {
  readonly storage: StorageClass
  readonly operators: readonly Operator[]
  readonly sortable: boolean
}

const EQUALITY = ['eq', 'ne', 'in', 'nin', 'null'] as const
const ORDER = [...EQUALITY, 'lt', 'lte', 'gt', 'gte'] as const
const TEXT = [...ORDER, 'contains', 'starts', 'ends'] as const

export const FIELD_TYPES = {
  string: { storage: 'text', operators: TEXT, sortable: true },
  enum: { storage: 'text', operators: TEXT, sortable: true },
  uuid: { storage: 'uuid', operators: ORDER, sortable: true },
  int: { storage: 'integer', operators: ORDER, sortable: true },
  bigint: { storage: 'bigint', operators: ORDER, sortable: true },
  float: { storage: 'float', operators: ORDER, sortable: true },
  decimal: { storage: 'decimal', operators: ORDER, sortable: true },
  bool: { storage: 'bool', operators: EQUALITY, sortable: true },
  date: { storage: 'date', operators: ORDER, sortable: true },
  datetime: { storage: 'datetime', operators: ORDER, sortable: true },
  bytes: { storage: 'bytes', operators: EQUALITY, sortable: false },
  /** A list or set of scalars. */
  list: { storage: 'json', operators: ['has', 'null'], sortable: false },
  json: { storage: 'json', operators: ['null'], sortable: false },
} as const satisfies Record<string, FieldType>

export type FieldTypeName = keyof typeof FIELD_TYPES
