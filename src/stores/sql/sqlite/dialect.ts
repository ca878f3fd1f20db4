import type { Table } from '../catalog.ts'
import type { Parameter } from '../connection.ts'
import type { Dialect, Failure } from '../dialect.ts'
import { doubleQuoted } from '../quotes.ts'
import { sqliteCodec } from './codecs.ts'
import { sqliteComputing } from './computing.ts'

/** By the start of the error's code. The first that fits counts. */
const KINDS: [string, Failure['kind']][] = [
  ['SQLITE_CONSTRAINT_UNIQUE', 'duplicate'],
  ['SQLITE_CONSTRAINT_PRIMARYKEY', 'duplicate'],
  ['SQLITE_CONSTRAINT_ROWID', 'duplicate'],
  ['SQLITE_CONSTRAINT', 'invalid'],
  ['SQLITE_MISMATCH', 'invalid'],
  ['SQLITE_TOOBIG', 'invalid'],
  ['SQLITE_READONLY', 'read_only'],
  ['SQLITE_BUSY', 'busy'],
  ['SQLITE_LOCKED', 'busy'],
  ['SQLITE_FULL', 'unavailable'],
  ['SQLITE_IOERR', 'unavailable'],
  ['SQLITE_CANTOPEN', 'unavailable'],
]

/** SQLite accepts a foreign key, trigger or check that cannot work, and then fails each write that meets it. */
const BROKEN_SCHEMA =
  /^(?:foreign key mismatch|no such (?:table: main\.|function|collation sequence)|unknown function|unsafe use of)/

function explainWriteError(message: string): Failure | undefined {
  // A check, a trigger or a generated column has raised these on the new values.
  if (/^(?:malformed JSON|integer overflow)$/.test(message)) return { kind: 'invalid' }
  if (!BROKEN_SCHEMA.test(message)) return undefined
  return {
    kind: 'read_only',
    message:
      'The database cannot write this: a foreign key, a trigger or a check uses something that is missing.',
  }
}

function explain(error: unknown, table?: Table): Failure | undefined {
  const { code, message = '' } = (error ?? {}) as { code?: unknown; message?: string }
  if (code === 'SQLITE_ERROR' || code === 'SQLITE_ERROR_MISSING_COLLSEQ')
    return table && explainWriteError(message)
  const [, kind] = KINDS.find(([start]) => String(code).startsWith(start)) ?? []
  if (!kind) return undefined
  // By its message, because `on delete restrict` has the code of a trigger.
  if (message === 'FOREIGN KEY constraint failed') return { kind: 'reference' }
  const check = /^CHECK constraint failed: (.*)/s.exec(message)?.[1]
  if (check) return { kind, check }
  const constraint = /index '(.*)'$/s.exec(message)?.[1]
  if (!table || constraint) return { kind, constraint }
  const [, ...named] = `${message},`.split(` ${table.name}.`)
  return { kind, columns: named.map((name) => name.slice(0, -1)) }
}

const survivesJson = (value: Parameter) => typeof value === 'string' || typeof value === 'bigint'

export const sqliteDialect: Dialect = {
  quote: doubleQuoted,
  placeholder: () => '?',
  codec: sqliteCodec,
  inList({ sql, operand = (value) => value }, values, bind) {
    if (!values.every(survivesJson)) {
      return `${sql} in (${values.map((value) => operand(bind(value))).join(', ')})`
    }
    // One statement serves lists of every length. The plus leaves it to the column's affinity to convert.
    const list = values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : value)).join(',')
    return `${sql} in (select ${operand('+value')} from json_each(${bind(`[${list}]`)}))`
  },
  search(text, op, folded, bind) {
    // SQLite's `lower` knows only ASCII, and is much faster than a call into JavaScript.
    const lower = `iif(length(${text}) = octet_length(${text}), lower(${text}), kairos_fold(${text}))`
    if (op === 'ends') return `substr(${lower}, -length(${bind(folded)})) = ${bind(folded)}`
    return `instr(${lower}, ${bind(folded)}) ${op === 'starts' ? '= 1' : '> 0'}`
  },
  computing: sqliteComputing,
  plansExists: false,
  nullsLast: (value, direction) => `${value}${direction} nulls last`,
  noLimit: '-1',
  // A transaction has the whole database to itself.
  lockRows: '',
  insert: {
    maxRows: 100,
    defaults: 'default values',
    beforeValues: '',
    // It does not see what `after` triggers change.
    returning: false,
    counterStep: 1,
  },
  explain,
}
