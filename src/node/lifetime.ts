import { redactingLogger } from '../pipeline/redacting-logger.ts'
import type { Logger } from '../rest/index.ts'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const
/** npm forwards a Ctrl-C that the terminal has already sent to its child, so the signal arrives twice. */
const DUPLICATE_SIGNAL_MS = 1000
const FLUSH_MS = 500

/** Lets the process exit by itself, which flushes the log. Forces it if a hook's timer or socket keeps it alive. */
export function exitSoon(): void {
  process.channel?.unref()
  setTimeout(() => process.exit(), FLUSH_MS).unref()
}

/** A promise that a listener did not await is no reason to drop everyone's requests. */
export function logRejections(logger: Logger): void {
  process.on('unhandledRejection', (err) =>
    redactingLogger(logger).error({ err }, 'A promise that nothing awaits was rejected'),
  )
}

/** Resolves on a stop signal or an uncaught exception. A second signal ends the process at once. */
export function untilStopped(logger: Logger): Promise<void> {
  return new Promise((resolve) => {
    let since: number | undefined
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        since ??= performance.now()
        if (performance.now() - since > DUPLICATE_SIGNAL_MS) process.exit(1)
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
