import { redactingLogger } from '../pipeline/redacting-logger.ts'
import type { Logger } from '../rest/index.ts'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const
/** npm passes on a Ctrl-C that its child has already had from the terminal. */
const ECHO_MS = 1000
const LAST_WRITES_MS = 500

/** Lets the process end by itself, which gets the log out, unless a timer or socket of a hook holds it. */
export function exitSoon(): void {
  process.channel?.unref()
  setTimeout(() => process.exit(), LAST_WRITES_MS).unref()
}

/** A promise that a listener did not await is no reason to drop everyone's requests. */
export function logRejections(logger: Logger): void {
  process.on('unhandledRejection', (err) =>
    redactingLogger(logger).error({ err }, 'A promise that nothing awaits was rejected'),
  )
}

/** Resolves when the process is told to stop, or must. A second signal ends it at once. */
export function untilStopped(logger: Logger): Promise<void> {
  return new Promise((resolve) => {
    let since: number | undefined
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        since ??= performance.now()
        if (performance.now() - since > ECHO_MS) process.exit(1)
        resolve()
      })
    }
    process.on('uncaughtException', (err) => {
      redactingLogger(logger).error({ err }, 'Nothing caught this error, so the process stops')
      process.exitCode = 1
      resolve()
    })
  })
}
