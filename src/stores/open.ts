import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import { databaseKind } from './sql/open-session.ts'
import type { Store } from './store.ts'

const DATABASES = {
  sqlite: () => import('./sql/sqlite/open.ts'),
  postgres: () => import('./sql/postgres/open.ts'),
  mysql: () => import('./sql/mysql/open.ts'),
}

/** Opens the model's database, and migrates or checks its structure. Loads only the driver that it needs. */
export async function openStore(model: Model, logger: Logger): Promise<Store> {
  if (model.database === 'memory') {
    const { MemoryStore } = await import('./memory/store.ts')
    return new MemoryStore(model)
  }
  const { open } = await DATABASES[databaseKind(model.database)]()
  return open(model, logger)
}
