import { fileURLToPath } from 'node:url'
import { type Logger, silentLogger } from '../controller/logger.ts'
import { openStore } from '../migration/open-store.ts'
import type { ApiDefinition } from '../model/definition.ts'
import { createModel, loadModel } from '../model/index.ts'
import type { Model } from '../model/model.ts'
import { apiOf } from './api.ts'
import { applyHooks } from './hooks.ts'
import type { RowsOf } from './row-types.ts'
import { discreet } from './service/logging.ts'
import { Service } from './service/service.ts'
import { createIdentify } from './stages/authenticate.ts'
import type { Api, Rows } from './types.ts'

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
  const identify = typeof model.auth === 'object' ? await createIdentify(model.auth) : undefined
  const service = new Service(model, await openStore(model, logger), discreet(logger), identify)
  const api = apiOf(service, normalPrefix(prefix))
  try {
    if (model.hooks) await applyHooks(model.hooks, api)
  } catch (error) {
    await api.close()
    throw error
  }
  return api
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
