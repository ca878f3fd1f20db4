import type { ValueType } from '../../../query/values.ts'

/** Where the test holds of a stored value, the SQL beside it is the decoded value. */
type Shortcut = [test: string, value: string]

const digits = (count: number) => '[0-9]'.repeat(count)
const DAY = `${digits(4)}-${digits(2)}-${digits(2)}`
const TIME = `${digits(2)}:${digits(2)}:${digits(2)}`
const SAFE = Number.MAX_SAFE_INTEGER

function decimalShortcuts(sql: string, scale: number): Shortcut[] {
  if (scale === 0 || scale > 6) return []
  const [unit, format] = [10 ** scale, `printf('%.${scale}f', ${sql})`]
  return [
    [`typeof(${sql}) = 'text' and ${sql} = ${format}`, sql],
    [`${sql} between 0.000001 and 1e8 and round(${sql} * ${unit}) / ${unit} = +${sql}`, format],
  ]
}

function shortcuts({ storage, scale = 0 }: ValueType, sql: string): Shortcut[] {
  const isText = `typeof(${sql}) = 'text'`
  const isInteger = `typeof(${sql}) = 'integer'`
  switch (storage) {
    case 'text':
    case 'uuid':
      return [[isText, sql]]
    case 'integer':
      return [[`+${sql} between -${SAFE} and ${SAFE}`, sql]]
    case 'bigint':
      return [[isInteger, `cast(${sql} as text)`]]
    case 'decimal':
      return decimalShortcuts(sql, scale)
    case 'bool':
      return [[isInteger, `json(iif(${sql}, 'true', 'false'))`]]
    case 'date':
      return [[`${isText} and length(${sql}) = 10`, sql]]
    case 'datetime':
      return [
        [
          `${isText} and ${sql} glob '${DAY}T${TIME}.${digits(6)}Z'`,
          `rtrim(rtrim(substr(${sql}, 1, 26), '0'), '.') || 'Z'`,
        ],
        [`${isText} and ${sql} glob '${DAY} ${TIME}'`, `replace(${sql}, ' ', 'T') || 'Z'`],
      ]
    default:
      return []
  }
}

/** A column's value for `json_object`. What SQL cannot write just as JavaScript would goes through the decoder. */
export function jsonValue(type: ValueType, sql: string): string {
  const quick = shortcuts(type, sql).map(([test, value]) => `when ${test} then ${value} `)
  const decoded = `json(kairos_json(${sql}, '${type.storage}', ${type.scale ?? 0}))`
  return `case ${quick.join('')}when ${sql} is not null then ${decoded} end`
}
