import { printable } from '../../config/issue.ts'

export interface LoggedError {
  readonly type: string
  readonly message: string
  readonly code?: string | undefined
  readonly stack?: string
  readonly cause?: LoggedError | undefined
}

interface Entry {
  readonly level: number
  readonly time: number
  readonly msg: string
  readonly err?: LoggedError
  readonly [name: string]: unknown
}

const [RED, GREEN, YELLOW, GREY] = [31, 32, 33, 90]
/** By pino's number. */
const LEVELS: Record<number, [name: string, colour: number]> = {
  20: ['debug', GREY],
  30: ['info', GREEN],
  40: ['warn', YELLOW],
  50: ['error', RED],
}

function linesOf({ type, message, code, stack, cause }: LoggedError, lead = ''): string[] {
  const frames = stack?.replace(message, '').match(/(?<=\n) {4}at .*/g) ?? []
  const head = `${lead}${type}${code ? ` (${code})` : ''}: ${message}`
  return [head, ...frames, ...(cause ? linesOf(cause, 'caused by ') : [])]
}

/** A line of the log as a person reads it. No text in it can start a line, or steer the terminal. */
export function readableLine(
  { level, time, msg, err, pid: _pid, ...context }: Entry,
  hasColours: boolean,
): string {
  const paint = (colour: number, text: string) =>
    hasColours ? `\x1b[${colour}m${printable(text)}\x1b[39m` : printable(text)
  const [name, colour] = LEVELS[level] ?? ['log', GREY]
  const { method, path, status, ms, requestId } = context
  const details = Object.entries(context).map(([key, value]) => `${key}=${JSON.stringify(value)}`)
  const parts =
    msg === 'request' && path !== undefined
      ? [
          paint(Number(status) >= 500 ? RED : Number(status) >= 400 ? YELLOW : GREEN, String(status)),
          printable(`${method} ${path}`),
          paint(GREY, `${ms} ms ${requestId}`),
        ]
      : [paint(colour, name), printable(msg), paint(GREY, details.join(' '))]
  const trace = err ? linesOf(err).map((line) => `  ${printable(line)}\n`) : []
  return `${paint(GREY, new Date(time).toTimeString().slice(0, 8))} ${parts.join(' ').trimEnd()}\n${trace.join('')}`
}
