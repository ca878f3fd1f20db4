import { ConfigError } from '../../config/issue.ts'
import type { Logger } from '../../controller/logger.ts'
import { metrics } from '../../features/metrics/index.ts'
import { isTemporary } from '../../model/database-url.ts'
import type { Model } from '../../model/model.ts'
import { logRejections, untilStopped } from '../../node/lifetime.ts'
import { checkHost, startServer, stopMsOf } from '../../node/listen.ts'
import type { Parent } from '../../node/workers/worker.ts'
import { kernelOf } from '../../rest/api.ts'
import { startApi } from '../../rest/create-api.ts'
import type { Api } from '../../rest/types.ts'
import { CommandFailure } from '../failure.ts'
import type { ServeFlags } from './flags.ts'
import { createLogger } from './log.ts'
import { type Mask, maskFor } from './mask.ts'
import { modelToServe } from './model.ts'

async function open(model: Model, logger: Logger, mask: Mask): Promise<Api> {
  try {
    return await startApi(model, { logger })
  } catch (error) {
    throw error instanceof ConfigError ? new CommandFailure(mask(error.message)) : error
  }
}

/** Serves in this process, alone or as a worker, until it is told to stop. */
export async function serveInstance(
  file: string,
  { port, host, database, workers, logLevel }: ServeFlags,
  parent: Parent | undefined,
): Promise<void> {
  const { model, warnings } = await modelToServe(file, database)
  checkHost(model, host)
  if (workers > 1 && isTemporary(model.database)) {
    throw new CommandFailure(
      'Workers cannot share a database in memory. Use sqlite:FILE or a server, or leave --workers out.',
    )
  }
  if (model.hooks) parent?.send({ type: 'uses', file: model.hooks })

  const mask = maskFor(model)
  const logger = createLogger(logLevel, mask)
  logRejections(logger)
  for (const warning of warnings) logger.warn({}, warning)
  const api = await open(model, logger, mask)
  const counters = kernelOf(api).pluginOf(metrics)?.counters
  if (counters) parent?.share(counters)
  try {
    const server = await startServer(api, { port, host, replaceGlobals: true })
    const stopped = untilStopped(logger)
    if (parent) parent.send({ type: 'ready', url: server.url, stopMs: stopMsOf(model) })
    else console.log(`listening on ${server.url}`)
    await (parent ? Promise.race([stopped, parent.stopped]) : stopped)
    await server.close()
    await parent?.leave()
  } finally {
    await api.close()
  }
}
