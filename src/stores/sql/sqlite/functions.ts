import type Sqlite from 'better-sqlite3'
import { writeJson } from '../../../formats/json/write.ts'
import type { StorageClass } from '../../../model/field-types.ts'
import { ExactSum } from '../../../query/decimal-math.ts'
import { decimalSortKey, decimalText, foldCase, paddedInstant } from '../../../query/values.ts'
import { decoderFor, readDate, readDatetime } from './decoders.ts'

function instantKey(stored: unknown): string {
  const instant = String(readDatetime(stored))
  return /^\d{4}-.*T.*Z$/.test(instant) ? paddedInstant(instant) : instant
}

function decimalKey(stored: unknown): string {
  const digits = decimalText(stored)
  return digits === undefined ? `~${stored}` : decimalSortKey(digits)
}

const OPTIONS = { deterministic: true, directOnly: true, safeIntegers: true }

function addAggregates(database: Sqlite.Database): void {
  const start = () => ({ sum: new ExactSum(), places: 0 })
  type State = ReturnType<typeof start>
  const step = (state: State, stored: unknown, places: unknown = 0) =>
    Object.assign(state, { sum: state.sum.add(stored), places: Number(places) })
  const summing = { ...OPTIONS, varargs: true, start, step }
  database.aggregate<State>('kairos_sum', { ...summing, result: ({ sum }) => sum.total() })
  database.aggregate<State>('kairos_avg', { ...summing, result: ({ sum, places }) => sum.average(places) })

  const addExtreme = (name: string, isBetter: (key: string, best: string) => boolean) =>
    database.aggregate<unknown>(name, {
      ...OPTIONS,
      start: null,
      step: (best, stored) =>
        stored !== null && (best === null || isBetter(decimalKey(stored), decimalKey(best))) ? stored : best,
    })
  addExtreme('kairos_min', (key, best) => key < best)
  addExtreme('kairos_max', (key, best) => key > best)
}

/** Only queries use these. The structure never does, so any program can still write to the file. */
export function addFunctions(database: Sqlite.Database): void {
  addAggregates(database)
  const add = (name: string, convert: (stored: unknown) => unknown) =>
    database.function(name, OPTIONS, (stored: unknown) => (stored === null ? null : convert(stored)))
  add('kairos_fold', (text) => foldCase(String(text)))
  add('kairos_date', (stored) => String(readDate(stored)))
  add('kairos_instant', instantKey)
  add('kairos_decimal', decimalKey)
  database.function('kairos_json', OPTIONS, (stored: unknown, storage: unknown, scale: unknown) =>
    writeJson(decoderFor({ storage: storage as StorageClass, scale: Number(scale) })(stored)),
  )
}
