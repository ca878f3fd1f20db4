import { backquoted, singleQuoted } from '../../stores/sql/quotes.ts'
import type { SqlSyntax } from '../structure.ts'
import { WIDEST_DECIMAL } from './types.ts'

// The session has UTC for its zone, and a sql_mode in which a backslash escapes.
const text = (value: string) => singleQuoted(value.replaceAll('\\', '\\\\'))

const withoutSpareZeros = (sql: string) => `TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${sql}))`

export const syntax: SqlSyntax = {
  quote: backquoted,
  text,
  bytes: (hex) => `(X'${hex}')`,
  placeholder: '?',
  now: (storage) => (storage === 'date' ? '(CURRENT_DATE)' : 'CURRENT_TIMESTAMP(6)'),
  constant(value, { storage }) {
    if (storage === 'bool') return value === 'true' ? '1' : '0'
    if (storage === 'datetime') return text(value.replace('T', ' ').slice(0, -1))
    if (storage !== 'text' && storage !== 'json') return text(value)
    // On long text MySQL takes a default only as an expression. Those are kept in utf8mb3, which has no emoji.
    // Plain is printable ASCII with no quote or backslash.
    const isPlain = /^[ -&(-[\]-~]*$/.test(value)
    return isPlain
      ? `(${text(value)})`
      : `(CONVERT(UNHEX('${Buffer.from(value).toString('hex')}') USING utf8mb4))`
  },
  asText(sql, { storage, precision, scale }) {
    const cast = `CAST(${sql} AS CHAR)`
    if (storage === 'bool') return `CASE ${sql} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE ${cast} END`
    if (storage === 'datetime') {
      return `CONCAT(${withoutSpareZeros(`DATE_FORMAT(${sql}, '%Y-%m-%dT%H:%i:%s.%f')`)}, 'Z')`
    }
    return precision === WIDEST_DECIMAL.precision && scale === WIDEST_DECIMAL.scale
      ? withoutSpareZeros(cast)
      : cast
  },
  fromText(sql, { storage, precision, scale }) {
    switch (storage) {
      case 'integer':
      case 'bigint':
        return `CAST(${sql} AS DECIMAL(65,0))`
      case 'decimal':
        return `CAST(${sql} AS DECIMAL(${precision},${scale}))`
      case 'bool':
        return `${sql} = 'true'`
      case 'datetime':
        return `REPLACE(REPLACE(${sql}, 'T', ' '), 'Z', '')`
      default:
        return sql
    }
  },
  // GROUP BY looks only at the start of long text.
  groupingKey: (sql, { baseType }) => (/text$|blob$/.test(baseType) ? `SHA2(${sql}, 256)` : sql),
  toJsonString: (sql) => `JSON_QUOTE(${sql})`,
  fromJsonScalar: (sql) => `JSON_UNQUOTE(${sql})`,
}
