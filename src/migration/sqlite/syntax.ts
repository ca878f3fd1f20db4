import { paddedInstant } from '../../query/values.ts'
import type { ColumnType } from '../../stores/sql/catalog.ts'
import { doubleQuoted, singleQuoted } from '../../stores/sql/quotes.ts'
import type { SqlSyntax } from '../structure.ts'

const NOW = { date: "(date('now'))", datetime: "(strftime('%Y-%m-%dT%H:%M:%f000Z', 'now'))" }

/** Decimals are stored in the validator's form: padded to their scale, or else without trailing zeros. */
function decimalText(sql: string, { scale }: ColumnType): string {
  const point = `instr(${sql} || '.', '.')`
  const whole = `substr(${sql}, 1, ${point} - 1)`
  const fraction = `substr(${sql}, ${point} + 1)`
  if (scale === undefined) return `${whole} || rtrim('.' || ${fraction}, '.0')`
  return scale === 0 ? whole : `${whole} || '.' || substr(${fraction} || '${'0'.repeat(scale)}', 1, ${scale})`
}

export const syntax: SqlSyntax = {
  quote: doubleQuoted,
  text: singleQuoted,
  bytes: (hex) => `X'${hex}'`,
  placeholder: '?',
  now: (storage) => NOW[storage],
  constant(text, { storage }) {
    if (storage === 'bool') return text === 'true' ? '1' : '0'
    if (storage === 'integer' || storage === 'bigint' || storage === 'float') return text
    return singleQuoted(storage === 'datetime' ? paddedInstant(text) : text)
  },
  asText(sql, { storage, baseType }) {
    const text = `CAST(${sql} AS TEXT)`
    if (storage === 'bool') return `CASE ${sql} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE ${text} END`
    if (baseType === 'datetime text') return `rtrim(rtrim(substr(${sql}, 1, 26), '0'), '.') || 'Z'`
    if (storage === 'integer' || storage === 'bigint' || storage === 'text') return text
    // A cast writes 5 as 5.0, and in older versions only 15 digits.
    return `CASE WHEN typeof(${sql}) <> 'real' THEN ${text}
      WHEN ${sql} = CAST(${sql} AS INTEGER) THEN CAST(CAST(${sql} AS INTEGER) AS TEXT)
      WHEN ${sql} = CAST(${text} AS REAL) THEN ${text} ELSE printf('%!.17g', ${sql}) END`
  },
  fromText(text, type) {
    const sql = `(${text})`
    switch (type.storage) {
      case 'integer':
      case 'bigint':
        return `CAST(${sql} AS INTEGER)`
      case 'float':
        return `CAST(${sql} AS REAL)`
      case 'bool':
        return `${sql} = 'true'`
      case 'decimal':
        return decimalText(sql, type)
      case 'datetime':
        return `substr(${sql}, 1, 19) || '.' || substr(rtrim(substr(${sql}, 21), 'Z') || '000000', 1, 6) || 'Z'`
      default:
        return sql
    }
  },
  groupingKey: (sql) => sql,
  toJsonString: (sql) => `json_quote(${sql})`,
  fromJsonScalar: (sql) => `CASE json_type(${sql}) WHEN 'text' THEN ${sql} ->> '$' ELSE ${sql} END`,
}
