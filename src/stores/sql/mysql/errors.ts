import type { Table } from '../catalog.ts'
import type { Failure } from '../dialect.ts'

const DEADLOCK = 1213
const PACKET_TOO_LARGE = 1153
const SIGNAL_NOT_FOUND = 1643
/** The server runs with `read_only`, the transaction is read-only, or InnoDB is. */
const READ_ONLY_SERVER = [1290, 1792, 1836]

/** By `errno`, because the driver's names for MariaDB's numbers are wrong. */
const NUMBERS: [Failure['kind'], number[]][] = [
  ['duplicate', [1062, 1586]],
  ['reference', [1216, 1452]],
  ['in_use', [1217, 1451]],
  // Null, range, cut short, no default, wrong value, too long, too large, a trigger, a check, a generated column.
  ['invalid', [1048, 1264, 1265, 1364, 1292, 1366, 1525, 3140, 1406, 1118, 1644, 3819, 4025, 1906, 3105]],
  // Text that a column's character set lacks.
  ['invalid', [1267, 1270, 1271, 3854, 3988]],
  ['invalid', [PACKET_TOO_LARGE]],
  ['read_only', [1036, 1044, 1142, 1143, 1288, 1471, ...READ_ONLY_SERVER]],
  ['busy', [1205, DEADLOCK]],
  ['timeout', [1317, 1969, 3024]],
  // Disk or table full, shutting down, killed, idle for too long.
  ['unavailable', [1021, 1114, 1053, 1927, 4031]],
]
const KINDS = new Map(NUMBERS.flatMap(([kind, numbers]) => numbers.map((number) => [number, kind])))

export const isReadOnlyError = (error: unknown) =>
  READ_ONLY_SERVER.includes((error as { errno: number }).errno)

/** The error that the server would give, for a statement that is too large to send. */
export function packetTooLarge(): Error {
  const sqlMessage = "The statement is larger than the server's max_allowed_packet."
  return Object.assign(new Error(sqlMessage), { errno: PACKET_TOO_LARGE, sqlMessage })
}

/** The message is the only place that names the index. MySQL 8 puts the table's name before it. */
function duplicated(message: string, table: Table | undefined): Failure {
  const endsWith = (name: string) =>
    [`'${name}'`, `'${table?.name}.${name}'`].some((end) => message.endsWith(end))
  const index = table?.indexes.find(({ name }) => endsWith(name))
  return { kind: 'duplicate', columns: endsWith('PRIMARY') ? table?.key : index?.columns }
}

/** A trigger's SIGNAL may set any error number, but its SQLSTATE is of class 45 or of an application's own. */
function isSignal(error: unknown): boolean {
  const { errno, sqlState = '' } = (error ?? {}) as { errno?: number; sqlState?: string }
  return errno === SIGNAL_NOT_FOUND || /^(?:45|[5689I-WYZ]|7[^0])/.test(sqlState)
}

export function explain(error: unknown, table?: Table): Failure | undefined {
  const { errno = 0, sqlMessage: message } = (error ?? {}) as { errno?: number; sqlMessage?: string }
  const kind = KINDS.get(errno)
  if (!kind || message === undefined) return isSignal(error) ? { kind: 'invalid' } : undefined
  if (kind === 'duplicate') return duplicated(message, table)
  if (kind !== 'invalid') return { kind, deadlock: errno === DEADLOCK }
  const check = /^(?:CONSTRAINT `|Check constraint ')(.*?)[`'] (?:failed|is violated)/s.exec(message)?.[1]
  if (check) return { kind, check: check.replace(`${table?.name}.`, '') }
  const [, quoted, qualified] = /(?:[Cc]olumn|Field) (?:'(.*?)' |`.*`\.`(.*)` at row)/s.exec(message) ?? []
  return { kind, columns: [quoted ?? qualified ?? ''] }
}
