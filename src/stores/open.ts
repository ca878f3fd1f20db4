import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import type { Store } from './store.ts'

/** Opens the model's database, and migrates or checks its structure. Loads only the driver that it needs. */
export async function openStore(model: Model, _logger: Logger): Promise<Store> {
  const { MemoryStore } = await import('./memory/store.ts')
  if (model.database === 'memory') return new MemoryStore(model)
  throw new Error('Only the memory store can be opened so far.')
}
