import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import { databaseFor } from './sql/databases.ts'
import type { Store } from './store.ts'

async function openDatabase(model: Model, logger: Logger): Promise<Store> {
  if (model.database === 'memory') {
    const { MemoryStore } = await import('./memory/store.ts')
    return new MemoryStore(model)
  }
  return (await databaseFor(model.database)).openStore(model, logger)
}

/** Opens the model's database, and migrates or checks its structure. Loads only the driver that it needs. */
export async function openStore(model: Model, logger: Logger): Promise<Store> {
  const store = await openDatabase(model, logger)
  if (![...model.resources.values()].some(({ source }) => source)) return store
  const { withSources } = await import('./http/store.ts')
  return withSources(store, model, logger)
}
