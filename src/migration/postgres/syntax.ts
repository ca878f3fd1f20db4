import { doubleQuoted, singleQuoted } from '../../stores/sql/quotes.ts'
import type { SqlSyntax } from '../structure.ts'

// The session has UTC for its zone, ISO dates and standard_conforming_strings.
export const syntax: SqlSyntax = {
  quote: doubleQuoted,
  text: singleQuoted,
  bytes: (hex) => `'\\x${hex}'`,
  placeholder: '$1',
  now: (storage) => (storage === 'date' ? 'CURRENT_DATE' : 'now()'),
  constant: singleQuoted,
  asText(sql, { storage, items }) {
    // As JSON numbers, decimals would lose digits when they are read.
    if (items?.storage === 'decimal') return `to_json(${sql}::text[])::text`
    if (items) return `to_json(${sql})::text`
    if (storage !== 'datetime') return `${sql}::text`
    return `rtrim(rtrim(to_char(${sql}, 'YYYY-MM-DD"T"HH24:MI:SS.US'), '0'), '.') || 'Z'`
  },
  fromText(sql, { storage, nativeType, precision }) {
    if (storage === 'integer' || storage === 'bigint') return `(${sql})::numeric::${nativeType}`
    if (storage === 'decimal' && precision === undefined) return `trim_scale((${sql})::numeric)`
    return `(${sql})::${nativeType}`
  },
  // The type json has no equality.
  groupingKey: (sql, { storage }) => (storage === 'json' ? `${sql}::text` : sql),
  toJsonString: (sql) => `to_json(${sql})::text`,
  fromJsonScalar: (sql) => `(${sql})::json #>> '{}'`,
}
