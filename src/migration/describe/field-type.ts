import { createModel } from '../../model/index.ts'
import type { Field } from '../../model/model.ts'
import { type Column, type ColumnType, sameNames } from '../../stores/sql/catalog.ts'

/** A constant with any brackets and PostgreSQL's cast around it. */
const CONSTANT = /^\(*(?:'((?:[^']|'')*)'|(-?\d+(?:\.\d+)?|true|false))\)*(?:::[\w ".]+(?:\([\d,]+\))?)?$/i

/** Parses a shorthand type into a field, or gives undefined if it is not valid. */
function tryType(type: string): Field | undefined {
  try {
    const definition = { resources: { trial: { key: [], fields: { value: type } } } }
    return createModel(definition, { env: false }).resources.get('trial')?.fields[0]
  } catch {
    return undefined
  }
}

/** The shorthand for the values of a column. */
export function typeOf({ storage, items, options, maxLength, precision, scale, widest }: ColumnType): string {
  if (items) return `stream<${items.storage === 'json' ? '' : '?'}${typeOf(items)}>`
  if (options) {
    const type = `enum(${options.join('|')})`
    return sameNames(tryType(type)?.options ?? [], options) && options.length > 0 ? type : 'string'
  }
  if (storage === 'text' || storage === undefined) return maxLength ? `string(..${maxLength})` : 'string'
  if (storage === 'decimal' && precision !== undefined) {
    const type = `decimal(${precision},${scale})`
    return !widest && tryType(type) ? type : 'decimal'
  }
  return storage === 'integer' ? 'int' : storage
}

/** `type` with the column's default, where that is a constant that the shorthand can express. */
export function withDefault(type: string, column: Column): string | undefined {
  const [, quoted, bare] = CONSTANT.exec(column.default ?? '') ?? []
  const text = quoted?.replaceAll("''", "'") ?? bare
  // Databases differ on backslashes, and MariaDB reports an emoji as a question mark.
  if (text === undefined || /[\\?]/.test(text)) return undefined
  const value = defaultLiteral(text, column)
  return value !== undefined && tryType(`${type} = ${value}`) ? `${type} = ${value}` : undefined
}

function defaultLiteral(text: string, { storage }: Column): string | undefined {
  switch (storage) {
    case 'bool':
      return /^(1|true)$/i.test(text) ? 'true' : /^(0|false)$/i.test(text) ? 'false' : undefined
    case 'integer':
    case 'bigint':
    case 'float':
    case 'decimal':
      return text
    case 'text':
    case 'date':
    case 'uuid':
      return /^(?!(true|false|null)$)[a-z]\w*$/i.test(text) ? text : JSON.stringify(text)
    default:
      return undefined
  }
}
