import type { Model } from '../../model/model.ts'
import { createModel } from '../../rest/model.ts'
import { readApiFile } from '../api-file.ts'
import { databaseAt } from '../database-source.ts'
import { loadDotEnv } from '../dot-env.ts'
import { CommandFailure } from '../failure.ts'

/** The model of an API file, or of a database as it is. */
export async function modelToServe(
  source: string,
  database: string | undefined,
): Promise<{ model: Model; warnings: readonly string[] }> {
  const url = databaseAt(source)
  if (url === undefined) return { model: readApiFile(source, { database }), warnings: [] }
  if (database !== undefined) {
    throw new CommandFailure('That names two databases. Leave --database out, or name an API file.')
  }
  loadDotEnv()
  const { describedDatabase } = await import('../described-database.ts')
  const { definition, warnings } = await describedDatabase(url)
  return { model: createModel(definition, { database: url }), warnings }
}
