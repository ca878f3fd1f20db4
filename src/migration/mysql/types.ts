import type { StorageClass } from '../../model/field-types.ts'
import type { Field, Resource } from '../../model/model.ts'
import { type Column, type ColumnType, integerRange } from '../../stores/sql/catalog.ts'
import { longestValue } from '../fit.ts'

/** An InnoDB key holds 3,072 bytes, which is this many characters of utf8mb4. */
const KEY_CHARACTERS = 768
/** In characters, enough for any part of a key that is not text. */
export const OTHER_PART = 36
export const WIDEST_DECIMAL = { precision: 65, scale: 30 }
export const WIDEST_DECIMAL_TYPE = `decimal(${WIDEST_DECIMAL.precision},${WIDEST_DECIMAL.scale})`
/** A row holds 64 kB of varchar, and 8 kB of short ones. Long text lies outside it, and is slower to sort. */
const VARCHAR = { characters: 255, columns: 20, amongColumns: 100 }

/** The comment by which a text column says what it holds. It changes in the same statement as the type. */
export const marker = (storage: 'json' | 'uuid') => `kairos:${storage}`

const MADE: Record<StorageClass, string> = {
  text: 'longtext',
  uuid: 'char(36)',
  integer: 'bigint',
  bigint: 'bigint',
  float: 'double',
  decimal: WIDEST_DECIMAL_TYPE,
  bool: 'tinyint(1)',
  date: 'date',
  datetime: 'datetime(6)',
  bytes: 'longblob',
  // MySQL's json reorders keys, and MariaDB's stops at 32 levels.
  json: 'longtext',
}

/** `collation` compares by code point, and does not ignore spaces at the end. */
export function plainType(storage: StorageClass, collation: string, nativeType = MADE[storage]): ColumnType {
  const type = { nativeType, baseType: nativeType.replace(/\(.*/, ''), storage }
  if (storage === 'integer' || storage === 'bigint') return { ...type, range: integerRange(64) }
  if (storage === 'decimal') return { ...type, ...WIDEST_DECIMAL }
  return storage === 'text' || storage === 'uuid' || storage === 'json' ? { ...type, collation } : type
}

export function columnType(
  field: Field,
  resource: Resource,
  collation: string,
  referenced?: Column,
): ColumnType {
  const { storage } = field
  const type = plainType(storage, referenced?.collation ?? collation)
  if (storage === 'text' || storage === 'bytes') {
    const maxLength = boundOf(field, resource)
    if (maxLength === undefined) return type
    const baseType = storage === 'text' ? 'varchar' : 'varbinary'
    return { ...type, nativeType: `${baseType}(${maxLength})`, baseType, maxLength }
  }
  if (storage === 'decimal' && field.precision !== undefined) {
    const scale = Math.min(field.scale ?? 0, WIDEST_DECIMAL.scale)
    const precision = Math.min(field.precision - (field.scale ?? 0) + scale, WIDEST_DECIMAL.precision)
    return { ...type, nativeType: `decimal(${precision},${scale})`, precision, scale }
  }
  // Both ends of a foreign key must have one size and sign.
  if (!referenced) return type
  const { nativeType, baseType, range } = referenced
  return { ...type, nativeType, baseType, range, collation: referenced.collation }
}

const isText = ({ storage }: Field) => storage === 'text' || storage === 'bytes'

/** Text that an index must hold whole is bounded by what a key can take. */
function boundOf(field: Field, resource: Resource): number | undefined {
  const groups = [resource.key, ...resource.unique, field.ref ? [field] : []].filter((group) =>
    group.includes(field),
  )
  const length = longestValue(field)
  const lengthInKey = (part: Field) => (isText(part) ? longestValue(part) : OTHER_PART)
  const shares = groups.map((group) => shareOfKey(group.map(lengthInKey)))
  if (shares.length > 0) return Math.min(length, ...shares)
  const fitsInRow =
    length <= VARCHAR.characters &&
    resource.fields.length <= VARCHAR.amongColumns &&
    resource.fields.filter(isText).indexOf(field) < VARCHAR.columns
  return fitsInRow && field.storage === 'text' ? length : undefined
}

/** The most characters for one part of a key. Short parts take what they need, and long ones share the rest. */
export function shareOfKey(lengths: readonly number[]): number {
  let left = KEY_CHARACTERS
  for (const [place, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (lengths.length - place))
    if (length > share) return share
    left -= length
  }
  return KEY_CHARACTERS
}
