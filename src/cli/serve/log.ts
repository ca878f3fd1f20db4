import { pino } from 'pino'
import type { Logger } from '../../controller/logger.ts'
import type { ServeFlags } from './flags.ts'
import { LogStream } from './log-stream.ts'
import { type Mask, maskCredentials } from './mask.ts'
import { type LoggedError, readableLine } from './readable-log.ts'

const MAX_CAUSES = 5
const MAX_TEXT_LENGTH = 8000

/** Only these parts, because the others often hold a whole request, row or configuration. */
function describe(error: unknown, mask: Mask, depth = 0): LoggedError {
  const shown = (text: unknown) => mask(String(text)).slice(0, MAX_TEXT_LENGTH)
  if (!(error instanceof Error))
    return { type: typeof error, message: typeof error === 'string' ? shown(error) : '' }
  const { name, message, stack, cause, code } = error as NodeJS.ErrnoException
  return {
    type: name,
    message: shown(message),
    code: typeof code === 'string' ? code : undefined,
    stack: shown(stack),
    cause: cause !== undefined && depth < MAX_CAUSES ? describe(cause, mask, depth + 1) : undefined,
  }
}

/** Logs to standard error: for people on a terminal, and as JSON anywhere else. */
export function createLogger(level: ServeFlags['logLevel'], mask = maskCredentials): Logger {
  const { stderr } = process
  const forTerminal = {
    write: (line: string) => stderr.write(readableLine(JSON.parse(line), stderr.hasColors())),
  }
  const logger: Logger = pino(
    { level, base: { pid: process.pid }, serializers: { err: (error) => describe(error, mask) } },
    stderr.isTTY
      ? forTerminal
      : new LogStream(stderr, (lines) => logger.warn({ lines }, 'Log lines were dropped')),
  )
  return logger
}
