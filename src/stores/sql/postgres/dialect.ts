import type { Connection } from '../connection.ts'
import { type Dialect, likePattern } from '../dialect.ts'
import { doubleQuoted } from '../quotes.ts'
import type { Session } from '../session.ts'
import { postgresCodec } from './codecs.ts'
import { postgresComputing } from './computing.ts'
import { isAscii, readEncoding, searchBytes, withEncoding } from './encoding.ts'
import { explain } from './errors.ts'

/** The "C" collation of Kairos's own columns knows the case of ASCII alone. */
const CASE_COLLATION = `
  select collname as name from pg_collation
  where collname in ('und-x-icu', 'C.utf8', 'en_US.utf8') and getdatabaseencoding() = 'UTF8'
  order by collname = 'und-x-icu' desc limit 1`

/** A small gap is closed by calling `nextval`, because `setval` could undo another connection's `nextval`. */
const ADVANCE_COUNTER = `
  select case when $3::bigint - last > 1000 and has_sequence_privilege(counter, 'update') 
    then setval(counter, greatest($3, nextval(counter)))
    else (select count(id) from (select nextval(counter) as id from generate_series(1, least($3::bigint - last, 1000))) as walked) end
  from cast(pg_get_serial_sequence($1, $2) as regclass) as counter, lateral (
    select case when has_sequence_privilege(counter, 'usage') then coalesce(pg_sequence_last_value(counter), 0) end as last
  ) as state
  where $3::bigint > last`

function advanceCounter(connection: Connection, table: string, column: string, highest: bigint) {
  return connection.run(ADVANCE_COUNTER, [table, column, highest])
}

export async function postgresDialect(session: Session): Promise<Dialect> {
  const [collation] = await session.query<{ name: string }>(CASE_COLLATION)
  const encoding = await readEncoding(session)
  const fold = (text: string) =>
    collation
      ? `replace(lower(replace(${text}, 'İ', 'i') collate ${doubleQuoted(collation.name)}), 'ς', 'σ')`
      : `lower(${text})`
  return {
    quote: doubleQuoted,
    placeholder: (position) => `$${position}`,
    codec: (use) =>
      use.field.storage === 'text' ? withEncoding(postgresCodec(use), use.sql, encoding) : postgresCodec(use),
    inList: ({ sql }, values, bind) => `${sql} = any(${bind(values)})`,
    search: (text, op, folded, bind) =>
      collation || isAscii(folded)
        ? `${fold(`(${text})::text collate "C"`)} like ${bind(likePattern(op, folded))} escape '!'`
        : searchBytes(text, op, folded, bind, encoding),
    computing: postgresComputing,
    plansExists: true,
    nullsLast: (value, direction) => `${value}${direction} nulls last`,
    noLimit: 'all',
    // Unlike `for update`, this lets others go on referring to the rows.
    lockRows: ' for no key update',
    insert: {
      maxRows: 1000,
      defaults: 'default values',
      beforeValues: ' overriding system value',
      returning: true,
      counterStep: 1,
      advanceCounter,
    },
    explain,
  }
}
