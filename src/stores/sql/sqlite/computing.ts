import { averagePlaces } from '../../../query/tree.ts'
import { asItIs, wrapped } from '../codec.ts'
import type { Computing } from '../dialect.ts'
import { decoderFor } from './decoders.ts'

// SQLite's own `sum` rounds decimals and fails past 64 bits, so exact values go through JavaScript.
export const sqliteComputing: Computing = {
  sum: ({ type, sql, compare }) => (type.storage === 'float' ? `sum(${compare.sql})` : `kairos_sum(${sql})`),
  average: ({ type, sql, compare }) =>
    type.storage === 'decimal' ? `kairos_avg(${sql}, ${averagePlaces(type)})` : `avg(${compare.sql})`,
  extreme: (name, { type, sql }) => (type.storage === 'decimal' ? `kairos_${name}(${sql})` : undefined),
  numberCodec(type, sql) {
    const decode = decoderFor(type)
    if (type.storage === 'float') return { decode, encode: asItIs }
    const wrap = (value: string) =>
      type.storage === 'integer' ? `cast(${value} as numeric)` : `kairos_decimal(${value})`
    return { decode, encode: String, compare: wrapped(sql, wrap) }
  },
  comparable: ({ type, sql, compare }) =>
    type.storage === 'decimal' ? `kairos_decimal(${sql})` : compare.sql,
  selectsAnyOfGroup: true,
}
