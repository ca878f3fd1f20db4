import type { ExportOptions } from '../../exporters/losses.ts'
import type { Model } from '../../model/model.ts'
import { serviceOf } from '../api.ts'
import { startApi } from '../create-api.ts'
import { openApiDocument } from './document.ts'
import type { OpenApiDocument } from './objects.ts'

/** The document of an API that is not running. Its hooks run on a stand-in with no database and no secrets. */
export async function exportOpenApi(model: Model, options?: ExportOptions): Promise<OpenApiDocument> {
  const api = await startApi({ ...model, database: 'memory', auth: 'none' })
  try {
    return openApiDocument({ model, endpoints: serviceOf(api).endpoints }, options)
  } finally {
    await api.close()
  }
}
