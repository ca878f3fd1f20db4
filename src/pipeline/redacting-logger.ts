import { isHttpError } from '../controller/http-error.ts'
import type { Logger } from '../controller/logger.ts'

const MAX_CAUSES = 5
/** The classes of SQLSTATE whose messages speak of connections, accounts, resources and names. */
const WITHOUT_VALUES = /^(?:08|25|28|3[DF]|40|42(?:501|70[123]|8|P01|S)|53|55|57)/
const SQLITE_WITH_VALUES = /^SQLITE_CONSTRAINT_TRIGGER/

interface Detailed extends Error {
  readonly code?: unknown
  readonly status?: unknown
  /** Set by the PostgreSQL driver. */
  readonly severity?: unknown
  /** Set by the MySQL driver. */
  readonly sqlState?: unknown
}

/** Undefined where the error is none of those that are known to quote data. */
function messageWithoutValues(error: Detailed): string | undefined {
  const { message, code, severity, sqlState } = error
  const withheld = 'The message is left out, because it may quote data.'
  if (isHttpError(error)) return error.status < 500 ? error.title : undefined
  const state = severity ? code : sqlState
  if (typeof state === 'string') return WITHOUT_VALUES.test(state) ? message : withheld
  if (SQLITE_WITH_VALUES.test(String(code))) return withheld
  // JSON.parse, BigInt and Node's argument checks also quote the value that they refuse.
  if (error.name === 'SyntaxError' && /is not valid JSON$|^Cannot convert /.test(message)) return withheld
  return /^ERR_(?:INVALID_ARG|OUT_OF_RANGE)/.test(String(code)) ? message.split(' Received ')[0] : undefined
}

/** The error itself, or a copy of it without the values that a driver or a refusal puts in. */
function withoutValues(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return error
  const cause = depth < MAX_CAUSES ? withoutValues(error.cause, depth + 1) : undefined
  const safeMessage = messageWithoutValues(error)
  if (safeMessage === undefined && cause === error.cause) return error

  const { name, code, status, stack = '' } = error as Detailed
  const message = safeMessage ?? error.message
  const frames = stack.replace(error.message, '').match(/\n {4}at .*/g) ?? []
  const copy = new Error(message, cause === undefined ? undefined : { cause })
  return Object.assign(copy, { name, code, status, stack: `${name}: ${message}${frames.join('')}` })
}

/** Wraps a logger, and removes the values of rows and bodies from the errors that reach it. */
export function redactingLogger(logger: Logger): Logger {
  const clean = (context: object) =>
    'err' in context ? { ...context, err: withoutValues(context.err) } : context
  const isEnabled = (logger as { isLevelEnabled?: (level: string) => boolean }).isLevelEnabled?.bind(logger)
  return {
    debug: (context, message) => {
      if (!('err' in context) || isEnabled?.('debug') !== false) logger.debug(clean(context), message)
    },
    info: (context, message) => logger.info(context, message),
    warn: (context, message) => logger.warn(clean(context), message),
    error: (context, message) => logger.error(clean(context), message),
  }
}
