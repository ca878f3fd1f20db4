import { resolve } from 'node:path'
import { freePort } from '../../node/address.ts'
import { untilStopped } from '../../node/lifetime.ts'
import { Watcher } from '../../node/watch.ts'
import { StartFailure, Supervisor } from '../../node/workers/supervisor.ts'
import { databaseAt } from '../database-source.ts'
import { dotEnvFiles } from '../dot-env.ts'
import { CommandFailure } from '../failure.ts'
import type { ServeFlags } from './flags.ts'
import { createLogger } from './log.ts'

async function reload(supervisor: Supervisor): Promise<void> {
  try {
    await supervisor.start()
    console.error('Reloaded.')
  } catch (error) {
    console.error(`${(error as Error).message}\nStill serving the last version that worked.`)
  }
}

/** Serves through workers, for `--workers` and `--watch`, until the process is told to stop. */
export async function supervise(file: string, flags: ServeFlags & { port: number }): Promise<void> {
  if (flags.watch && databaseAt(file) !== undefined) {
    throw new CommandFailure(
      '--watch needs an API file. Write one for this database with "kairos init --from".',
    )
  }
  const watcher = flags.watch ? new Watcher() : undefined
  for (const path of [resolve(file), ...dotEnvFiles(file)]) watcher?.add(path)
  const logger = createLogger(flags.logLevel)
  const port = await freePort(flags.port, flags.host)
  const supervisor = new Supervisor({
    count: flags.workers,
    port,
    logger,
    onFile: (path) => watcher?.add(path),
  })
  try {
    const url = await supervisor.start()
    const stopped = untilStopped(logger)
    console.log(`listening on ${url}`)
    void watcher?.run(() => reload(supervisor))
    await stopped
  } catch (error) {
    throw error instanceof StartFailure ? new CommandFailure(error.message, error.exitCode) : error
  } finally {
    watcher?.stop()
    await supervisor.stop()
  }
}
