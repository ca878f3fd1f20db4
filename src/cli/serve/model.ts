import { createModel } from '../../model/index.ts'
import type { Model } from '../../model/model.ts'
import { DatabaseSetupError } from '../../stores/store-error.ts'
import { loadDotEnv, readApiFile } from '../api-model.ts'
import { databaseAt } from '../database-source.ts'
import { CommandFailure, EXIT } from '../failure.ts'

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
  const { describeDatabase } = await import('../../stores/sql/structure/describe/describe.ts')
  const { definition, warnings } = await describeDatabase(url).catch((error) => {
    throw error instanceof DatabaseSetupError ? new CommandFailure(error.message) : error
  })
  if (Object.keys(definition.resources).length === 0) {
    const message = 'The database has no table to serve. Check its name, or run "kairos init" for a starter.'
    throw new CommandFailure([...warnings, message].join('\n'), EXIT.wrongData)
  }
  return { model: createModel(definition, { database: url }), warnings }
}
