import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import { connectStore } from '../stores/open.ts'
import type { Store } from '../stores/store.ts'

/** Migrates or checks the structure of the model's database, and opens it. */
export async function openStore(model: Model, logger: Logger): Promise<Store> {
  if (model.database !== 'memory') {
    const { checkDatabaseUrl } = await import('./check-url.ts')
    for (const warning of await checkDatabaseUrl(model)) logger.warn({}, warning)
  }
  return connectStore(model, logger, async (session) => {
    const { prepareDatabase } = await import('./prepare.ts')
    return prepareDatabase(model, session, logger)
  })
}
