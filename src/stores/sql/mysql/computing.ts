import { averagePlaces } from '../../../query/tree.ts'
import { asItIs, numberDecoder } from '../codec.ts'
import type { Computing } from '../dialect.ts'
import { asUnicode, exactNumber } from './codecs.ts'

export const mysqlComputing: Computing = {
  sum: ({ compare }) => `sum(${compare.sql})`,
  average({ type, compare: { sql } }) {
    const count = `nullif(count(${sql}), 0)`
    if (type.storage !== 'decimal') return `((sum(${sql}) + 0e0) / ${count})`
    // `avg` keeps only four more places, and rounding that again could be off by one.
    return `round(cast(sum(${sql}) as decimal(65, 30)) / ${count}, ${averagePlaces(type)})`
  },
  numberCodec: (type) => ({
    decode: numberDecoder(type),
    encode: type.storage === 'float' ? asItIs : exactNumber,
  }),
  // As bytes, since two columns may differ in their collation, and most collations ignore spaces at the end.
  comparable: ({ type, read, compare }) =>
    type.storage === 'text' ? `cast(${asUnicode(read)} as binary)` : compare.sql,
  selectsAnyOfGroup: false,
  // MariaDB 10.11 splits and merges groups wrongly where it evaluates a subquery while it groups.
  materializesGroupKeys: true,
}
