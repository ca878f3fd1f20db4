import type { StorageClass } from '../../model/field-types.ts'
import { type ColumnType, integerRange } from '../../stores/sql/catalog.ts'
import { marker, WIDEST_DECIMAL_TYPE } from './types.ts'

const INTEGER_BITS = new Map([
  ['tinyint', 8],
  ['smallint', 16],
  ['mediumint', 24],
  ['int', 32],
  ['bigint', 64],
])

const MEANINGS: readonly (readonly [RegExp, StorageClass])[] = [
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
  const bits = INTEGER_BITS.get(baseType)
  if (bits) {
    return {
      ...type,
      storage: bits === 64 ? 'bigint' : 'integer',
      range: integerRange(bits, nativeType.includes('unsigned')),
    }
  }
  const storage = MEANINGS.find(([pattern]) => pattern.test(baseType))?.[1]
  if (storage === 'text' && (isJson || comment === marker('json'))) return { ...type, storage: 'json' }
  if (storage === 'text' && comment === marker('uuid')) return { ...type, storage: 'uuid' }
  if (baseType === 'enum') {
    const options = Array.from(nativeType.matchAll(/'((?:[^']|'')*)'/g), ([, option = '']) =>
      unescaped(option),
    )
    return { ...type, storage, options }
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
