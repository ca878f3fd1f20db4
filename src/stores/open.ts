import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import type { Prepare } from './sql/database.ts'
import { databaseFor } from './sql/databases.ts'
import type { Store } from './store.ts'

async function openDatabase(model: Model, logger: Logger, prepare: Prepare): Promise<Store> {
  if (model.database === 'memory') {
    const { MemoryStore } = await import('./memory/store.ts')
    return new MemoryStore(model)
  }
  return (await databaseFor(model.database)).openStore(model, logger, prepare)
}

/** Opens the model's database and its sources. Loads only the driver that it needs. */
export async function connectStore(model: Model, logger: Logger, prepare: Prepare): Promise<Store> {
  const store = await openDatabase(model, logger, prepare)
  if (![...model.resources.values()].some(({ source }) => source)) return store
  const { withSources } = await import('./http/store.ts')
  return withSources(store, model, logger)
}
