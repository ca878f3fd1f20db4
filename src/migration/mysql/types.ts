import type { StorageClass } from '../../model/field-types.ts'
import type { Field, Resource } from '../../model/model.ts'
import { type Column, type ColumnType, integerRange } from '../../stores/sql/catalog.ts'
import { isNumber } from '../../stores/sql/codec.ts'
import { SHAPES } from '../../stores/sql/mysql/codecs.ts'
import { singleQuoted } from '../../stores/sql/quotes.ts'
import { longestValue } from '../compatibility.ts'

/** An InnoDB key holds 3,072 bytes, which is this many characters of utf8mb4. */
const KEY_CHARACTERS = 768
/** The characters to reserve for a key column that is not text. */
export const NON_TEXT_KEY_LENGTH = 36
export const WIDEST_DECIMAL = { precision: 65, scale: 30 }
export const WIDEST_DECIMAL_TYPE = `decimal(${WIDEST_DECIMAL.precision},${WIDEST_DECIMAL.scale})`
/** Limits that keep a row within MySQL's 64 kB, and InnoDB's 8 kB. `longtext` is stored apart, but sorts slower. */
const VARCHAR = { characters: 255, columns: 20, amongColumns: 100 }

/** The end of a column comment that marks text as JSON or a uuid. It changes in the same statement as the type. */
export const marker = (storage: 'json' | 'uuid') => `kairos:${storage}`

const COLUMN_TYPES: Record<StorageClass, string> = {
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
export function plainType(
  storage: StorageClass,
  collation: string,
  nativeType = COLUMN_TYPES[storage],
): ColumnType {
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

/** From the smallest to the largest. `longtext` stands for no bound. */
const TEXT_BYTES = new Map([
  ['tinytext', 2 ** 8 - 1],
  ['text', 2 ** 16 - 1],
  ['mediumtext', 2 ** 24 - 1],
])

/** No character set takes more than four bytes for a character. */
export function capacityOf(baseType: string, collation: string): number | undefined {
  const bytes = TEXT_BYTES.get(baseType)
  const widest = /^(latin|ascii)/.test(collation) ? 1 : /^utf8(mb3)?_/.test(collation) ? 3 : 4
  return bytes && Math.floor(bytes / widest)
}

/** Up to here a varchar that others made stays one. Four bytes a character leave room for three more in a row. */
const LONGEST_KEPT_VARCHAR = 4000

/** Text keeps its collation and its kind of type, an enum gets more options, and a number stays unsigned. */
export function adaptType(from: Column, to: ColumnType, field: Field, ownCollation: string): ColumnType {
  const sign = / unsigned( zerofill)?/.exec(from.nativeType)?.[0]
  if (sign && isNumber(from) && isNumber(to) && !to.nativeType.includes(sign)) {
    return { ...to, nativeType: to.nativeType + sign, range: to.range && integerRange(64, true) }
  }
  if (!from.collation || !to.collation || from.storage === 'json' || to.storage === 'json') return to
  const { collation, baseType, options } = from
  if (options && field.options) {
    const all = [...new Set([...options, ...field.options])]
    const list = all.map((option) => singleQuoted(option.replaceAll('\\', '\\\\')))
    return { ...to, nativeType: `enum(${list})`, baseType, options: all, maxLength: undefined, collation }
  }
  const maxLength = to.maxLength ?? longestValue(field)
  if (from.capacity !== undefined && to.storage === 'text' && to.maxLength === undefined) {
    const type = [...TEXT_BYTES.keys()].find((name) => (capacityOf(name, collation) ?? 0) >= maxLength)
    if (type)
      return { ...to, nativeType: type, baseType: type, capacity: capacityOf(type, collation), collation }
  }
  const isChar = baseType === 'char' && maxLength <= VARCHAR.characters
  const isKept = /char$/.test(baseType) && collation !== ownCollation && maxLength <= LONGEST_KEPT_VARCHAR
  if (!isKept || from.storage !== 'text' || to.storage !== 'text') return { ...to, collation }
  const kept = isChar ? 'char' : 'varchar'
  return { ...to, nativeType: `${kept}(${maxLength})`, baseType: kept, maxLength, collation }
}

/** Both ends of a foreign key must have one size, sign and collation. Only the length of a string may differ. */
export function canRefer(from: ColumnType, key: ColumnType): boolean {
  const kindOf = ({ baseType, nativeType, collation }: ColumnType) => {
    if (INTEGER_BITS.has(baseType)) return `${baseType} ${nativeType.includes('unsigned')}`
    return `${baseType.replace(/^var/, '')} ${collation}`
  }
  return kindOf(from) === kindOf(key)
}

const isText = ({ storage }: Field) => storage === 'text' || storage === 'bytes'

/** The length of a varchar, or undefined for long text. A key or unique column must fit in an index key. */
function boundOf(field: Field, resource: Resource): number | undefined {
  const groups = [resource.key, ...resource.unique, field.ref ? [field] : []].filter((group) =>
    group.includes(field),
  )
  const length = longestValue(field)
  const lengthInKey = (part: Field) => (isText(part) ? longestValue(part) : NON_TEXT_KEY_LENGTH)
  const shares = groups.map((group) => maxKeyPartLength(group.map(lengthInKey)))
  if (shares.length > 0) return Math.min(length, ...shares)
  const fitsInRow =
    length <= VARCHAR.characters &&
    resource.fields.length <= VARCHAR.amongColumns &&
    resource.fields.filter(isText).indexOf(field) < VARCHAR.columns
  return fitsInRow && field.storage === 'text' ? length : undefined
}

/** The most characters for one part of a key. Short parts take what they need, and long ones share the rest. */
export function maxKeyPartLength(lengths: readonly number[]): number {
  let left = KEY_CHARACTERS
  for (const [place, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (lengths.length - place))
    if (length > share) return share
    left -= length
  }
  return KEY_CHARACTERS
}

const INTEGER_BITS = new Map([
  ['tinyint', 8],
  ['smallint', 16],
  ['mediumint', 24],
  ['int', 32],
  ['bigint', 64],
])

const STORAGE_BY_TYPE: readonly (readonly [RegExp, StorageClass])[] = [
  [/^(var)?char$|text$|^enum$/, 'text'],
  [/^(var)?binary$|blob$/, 'bytes'],
  [/^(float|double)$/, 'float'],
  [/^decimal$/, 'decimal'],
  [/^date$/, 'date'],
  [/^(datetime|timestamp)$/, 'datetime'],
  [/^json$/, 'json'],
  [/^uuid$/, 'uuid'],
]

/** `isJson`: a check holds the column to valid JSON, which is all that MariaDB's json type is. */
export function readType(nativeType: string, baseType: string, comment: string, isJson: boolean): ColumnType {
  const type = { nativeType, baseType }
  if (/^(tinyint|bit)\(1\)/.test(nativeType)) return { ...type, storage: 'bool' }
  if (baseType === 'year') return { ...type, storage: 'integer', range: { min: 0n, max: 2155n } }
  if (SHAPES.test(baseType) || baseType === 'vector') return { ...type, storage: undefined, readOnly: true }
  const bits = INTEGER_BITS.get(baseType)
  if (bits) {
    return {
      ...type,
      storage: bits === 64 ? 'bigint' : 'integer',
      range: integerRange(bits, nativeType.includes('unsigned')),
    }
  }
  const storage = STORAGE_BY_TYPE.find(([pattern]) => pattern.test(baseType))?.[1]
  if (storage === 'text' && (isJson || comment.endsWith(marker('json')))) return { ...type, storage: 'json' }
  if (storage === 'text' && comment.endsWith(marker('uuid'))) return { ...type, storage: 'uuid' }
  if (baseType === 'enum' || baseType === 'set') {
    const options = Array.from(nativeType.matchAll(/'((?:[^']|'')*)'/g), ([, option = '']) =>
      unescaped(option),
    )
    return baseType === 'set' ? { ...type, storage, members: options } : { ...type, storage, options }
  }
  const [, size, scale = 0] = /\((\d+)(?:,(\d+))?\)/.exec(nativeType) ?? []
  if (size === undefined) return { ...type, storage }
  if (storage === 'decimal') {
    const widest = nativeType === WIDEST_DECIMAL_TYPE
    return { ...type, storage, precision: Number(size), scale: Number(scale), widest }
  }
  return { ...type, storage, maxLength: storage === 'text' || storage === 'bytes' ? Number(size) : undefined }
}

const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', 0: '\0', Z: '\x1a' }

export function unescaped(text: string): string {
  return text.replace(/''|\\(.)/gs, (_, letter = "'") => ESCAPES[letter] ?? letter)
}
