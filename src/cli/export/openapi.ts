import type { ExportOptions } from '../../exporters/losses.ts'
import type { Model } from '../../model/model.ts'
import { exportOpenApi } from '../../rest/openapi/export.ts'
import type { OpenApiDocument } from '../../rest/openapi/objects.ts'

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
