import { fileURLToPath } from 'node:url'
import { type Logger, silentLogger } from '../controller/logger.ts'
import { protocol } from '../http/protocol.ts'
import { openStore } from '../migration/open-store.ts'
import type { Model } from '../model/model.ts'
import { Kernel } from '../pipeline/kernel.ts'
import { redactingLogger } from '../pipeline/redacting-logger.ts'
import type { Rows } from '../pipeline/types.ts'
import { serveResources } from '../resources/controller.ts'
import { createDb } from '../resources/db.ts'
import { PATCH_TYPES } from '../resources/formats/negotiation.ts'
import { apiOf } from './api.ts'
import { applyHooks } from './hooks.ts'
import type { ApiDefinition } from './model.ts'
import { createModel, FEATURES, loadModel } from './model.ts'
import type { RowsOf } from './row-types.ts'
import type { Api } from './types.ts'

/** Options of `createApi`. */
export interface ApiOptions {
  /** Stands in for the `database` of the definition. */
  readonly database?: string
  /** Gets one `info` line a request. By default only warnings and errors are written, to standard error. */
  readonly logger?: Logger
  /** The path that the API is mounted under, such as `/api`. */
  readonly prefix?: string
}

const consoleLogger: Logger = {
  ...silentLogger,
  warn: (context, message) => console.warn(message, context),
  error: (context, message) => console.error(message, context),
}

export const normalPrefix = (prefix: string): string =>
  new URL(`http://host/${prefix}`).pathname.replace(/\/+/g, '/').replace(/\/$/, '')

/** Opens the database of a model, migrates it, and runs its hooks. */
export async function startApi(
  model: Model,
  { logger = consoleLogger, prefix = '' }: ApiOptions = {},
): Promise<Api> {
  const store = await openStore(model, logger)
  const factories = { db: createDb }
  const kernel = new Kernel({ model, store, logger: redactingLogger(logger), features: FEATURES, factories })
  try {
    await kernel.start({ protocol: (plugins) => protocol(plugins, PATCH_TYPES), resources: serveResources })
    const api = apiOf(kernel, normalPrefix(prefix))
    if (model.hooks) await applyHooks(model.hooks, api)
    return api
  } catch (error) {
    await kernel.close()
    throw error
  }
}

/** Starts the API that a file describes. Throws a `ConfigError` that has each fault at its line. */
export function createApi<All = Rows>(file: string | URL, options?: ApiOptions): Promise<Api<All>>
/** Starts the API that an object describes. Where its fields are builders, listeners get typed rows. */
export function createApi<const Definition extends ApiDefinition>(
  definition: Definition,
  options?: ApiOptions,
): Promise<Api<RowsOf<Definition>>>
export async function createApi(
  source: string | URL | ApiDefinition,
  options: ApiOptions = {},
): Promise<unknown> {
  const { database } = options
  const file = source instanceof URL ? fileURLToPath(source) : source
  return startApi(
    typeof file === 'string' ? loadModel(file, { database }) : createModel(file, { database }),
    options,
  )
}
