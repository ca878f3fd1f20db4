import type Sqlite from 'better-sqlite3'
import { writeJson } from '../../../formats/json/write.ts'
import type { StorageClass } from '../../../model/field-types.ts'
import { decimalSortKey, decimalText, foldCase, paddedInstant } from '../../values.ts'
import { decoderFor, readDate, readDatetime } from './decoders.ts'

function instantKey(stored: unknown): string {
  const instant = String(readDatetime(stored))
  return /^\d{4}-.*T.*Z$/.test(instant) ? paddedInstant(instant) : instant
}

function decimalKey(stored: unknown): string {
  const digits = decimalText(stored)
  return digits === undefined ? `~${stored}` : decimalSortKey(digits)
}

/** Only queries use these. The structure never does, so any program can still write to the file. */
export function addFunctions(database: Sqlite.Database): void {
  const options = { deterministic: true, directOnly: true, safeIntegers: true }
  const add = (name: string, convert: (stored: unknown) => unknown) =>
    database.function(name, options, (stored: unknown) => (stored === null ? null : convert(stored)))
  add('kairos_fold', (text) => foldCase(String(text)))
  add('kairos_date', (stored) => String(readDate(stored)))
  add('kairos_instant', instantKey)
  add('kairos_decimal', decimalKey)
  database.function('kairos_json', options, (stored: unknown, storage: unknown, scale: unknown) =>
    writeJson(decoderFor({ storage: storage as StorageClass, scale: Number(scale) })(stored)),
  )
}
