import type { ExportOptions } from '../../exporters/losses.ts'
import { openApiDocument } from '../../features/openapi/document.ts'
import type { Model } from '../../model/model.ts'
import { openApiPartsOf } from '../../pipeline/feature.ts'
import type { OpenApiDocument } from '../../pipeline/openapi.ts'
import { kernelOf } from '../../rest/api.ts'
import { startApi } from '../../rest/create-api.ts'
import { FEATURES } from '../../rest/model.ts'

/** The document of an API that is not running. Its hooks run on a stand-in with no database and no secrets. */
async function exportOpenApi(model: Model, options?: ExportOptions): Promise<OpenApiDocument> {
  const settings = new Map(model.settings)
  for (const { name, keys } of FEATURES) if (keys?.auth) settings.delete(name)
  const parts = await openApiPartsOf(FEATURES, model)
  const api = await startApi({ ...model, database: 'memory', auth: 'none', settings })
  try {
    return openApiDocument({ model, endpoints: kernelOf(api).endpoints, parts }, options)
  } finally {
    await api.close()
  }
}

/** Redirects what hooks print to standard error, so that it does not end up in the document. */
export async function openApiOf(model: Model, options: ExportOptions): Promise<OpenApiDocument> {
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await exportOpenApi(model, options)
  } finally {
    process.stdout.write = write
  }
}
