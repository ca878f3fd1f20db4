import { type Dialect, likePattern } from '../dialect.ts'
import { backquoted } from '../quotes.ts'
import type { Session } from '../session.ts'
import { asUnicode, mysqlCodec } from './codecs.ts'
import { mysqlComputing } from './computing.ts'
import { explain } from './errors.ts'

/** `lower` knows the letters that its collation does, so the newest comes first. */
const CASE_COLLATIONS = ['utf8mb4_uca1400_ai_ci', 'utf8mb4_0900_ai_ci']

async function caseCollation(session: Session): Promise<string> {
  for (const name of CASE_COLLATIONS) {
    const known = await session.query(`select '' collate ${name}`).then(Boolean, () => false)
    if (known) return name
  }
  return 'utf8mb4_unicode_520_ci'
}

export async function mysqlDialect(session: Session): Promise<Dialect> {
  const collation = await caseCollation(session)
  const [server] = await session.query<{ step: number; version: string }>(
    'select @@auto_increment_increment as step, version() as version',
  )
  const fold = (text: string) => `replace(lower(${asUnicode(text, collation)}) collate utf8mb4_bin, 'ς', 'σ')`
  return {
    quote: backquoted,
    placeholder: () => '?',
    codec: mysqlCodec,
    inList: ({ sql }, values, bind) => `${sql} in (${values.map(bind).join(', ')})`,
    search: (text, op, folded, bind) => `${fold(text)} like ${bind(likePattern(op, folded))} escape '!'`,
    computing: mysqlComputing,
    plansExists: false,
    nullsLast: (value, direction) => (direction ? `${value}${direction}` : `${value} is null, ${value}`),
    rowsWithValues: (table, column, values) =>
      `(select distinct value from (${values}) as first) as kairos_page straight_join ${table} on ${column} = kairos_page.value`,
    noLimit: '18446744073709551615',
    lockRows: ' for update',
    insert: {
      maxRows: 1000,
      defaults: '() values ()',
      beforeValues: '',
      returning: false,
      returningAfterTriggers: /^(?!10\.[0-4]\.).*MariaDB/.test(server?.version ?? ''),
      counterStep: Number(server?.step ?? 1),
    },
    explain,
  }
}
