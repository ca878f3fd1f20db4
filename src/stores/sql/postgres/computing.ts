import { averagePlaces } from '../../../query/tree.ts'
import { asItIs } from '../codec.ts'
import type { Computing } from '../dialect.ts'
import type { Operand } from '../operand.ts'
import { anyNumberDecoder } from './codecs.ts'

const sum = ({ type, compare }: Operand) =>
  `sum((${compare.sql})::${type.storage === 'float' ? 'float8' : 'numeric'})`

export const postgresComputing: Computing = {
  sum,
  average(operand) {
    const count = `nullif(count(${operand.nullTest}), 0)`
    if (operand.type.storage !== 'decimal') return `(${sum(operand)}::float8 / ${count})`
    // A quotient keeps the places of its dividend, and `avg` alone may keep too few to round correctly.
    const places = averagePlaces(operand.type)
    return `round(round(${sum(operand)}, ${places + 30}) / ${count}, ${places})`
  },
  numberCodec: (type, sql) => ({
    decode: anyNumberDecoder(type),
    encode: asItIs,
    compare: type.storage === 'float' ? undefined : { sql: `(${sql})::numeric` },
  }),
  comparable({ type, read, compare }) {
    // Two columns with different collations cannot be compared as they are.
    if (type.storage === 'text') return `(${read})::text collate "C"`
    // A column is a boolean, and the truth of a predicate is 0 or 1.
    return type.storage === 'bool' ? `(${compare.sql})::int` : compare.sql
  },
  selectsAnyOfGroup: false,
}
