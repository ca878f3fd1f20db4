import pg from 'pg'
import type { Table } from '../catalog.ts'
import type { Failure } from '../dialect.ts'

const CHECK_VIOLATION = '23514'

/** By SQLSTATE, or by the two characters of its class. */
const KINDS: Record<string, Failure['kind']> = {
  '23505': 'duplicate',
  '23P01': 'duplicate',
  '23503': 'reference',
  '23001': 'in_use',
  '23': 'invalid',
  '22': 'invalid',
  // Too large for an index; a generated column; a view's check option; a trigger's `raise`.
  '54': 'invalid',
  '428C9': 'invalid',
  '44': 'invalid',
  P0: 'invalid',
  // Exceptions of triggers and of functions in other languages.
  '09': 'invalid',
  '27': 'invalid',
  '38': 'invalid',
  '25006': 'read_only',
  '42501': 'read_only',
  '40001': 'busy',
  '40P01': 'busy',
  '55P03': 'busy',
  '57014': 'timeout',
  // A violation of the protocol is a bug, and not an outage.
  '08000': 'unavailable',
  '08003': 'unavailable',
  '08006': 'unavailable',
  '53': 'unavailable',
  '57': 'unavailable',
}

/** The catalog lists every index but that of the primary key. */
function isPrimaryKey({ code, constraint, table: name }: pg.DatabaseError, table: Table): boolean {
  return code === '23505' && name === table.name && !table.indexes.some((index) => index.name === constraint)
}

/** The classes of SQLSTATE that neither the standard nor PostgreSQL uses, and so only an application raises. */
const CUSTOM_CLASS = /^(?:[689I-OQ-WYZ]|7[^2]|P[^0]|X[^X])/

function kindOf({
  code = '',
  message,
  routine,
  where = '',
  severity,
}: pg.DatabaseError): Failure['kind'] | undefined {
  // Only the message tells which side of a foreign key is at fault. In other languages the statement decides.
  if (code === '23503' && message.startsWith('update or delete on table')) return 'in_use'
  if (code === '23503' && message.startsWith('insert or update on table')) return 'missing_ref'
  const known = KINDS[code] ?? KINDS[code.slice(0, 2)]
  if (known) return known
  if (routine === 'exec_stmt_raise' || CUSTOM_CLASS.test(code)) return 'invalid'
  // Types such as tsvector and hstore report a bad value as a syntax error, or as an internal one.
  if (routine === 'prssyntaxerror' || /^(?:unnamed )?portal .*parameter \$\d/.test(where)) return 'invalid'
  // A published table with no replica identity takes no updates or deletes.
  if (routine === 'CheckCmdReplicaIdentity') return 'read_only'
  return severity === 'FATAL' ? 'unavailable' : undefined
}

export function explain(error: unknown, table?: Table): Failure | undefined {
  if (!(error instanceof pg.DatabaseError)) return undefined
  const { code = '', constraint, column } = error
  const kind = kindOf(error)
  if (!kind) return undefined
  if (code === CHECK_VIOLATION) return { kind, check: constraint?.replace(`${error.table}_`, '') }
  const columns = column ? [column] : table && isPrimaryKey(error, table) ? table.key : undefined
  return { kind, constraint: constraint ?? '', columns, deadlock: code.startsWith('40') }
}
