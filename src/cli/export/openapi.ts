import type { ExportOptions } from '../../exporters/losses.ts'
import type { Model } from '../../model/model.ts'
import { exportOpenApi } from '../../rest/openapi/export.ts'
import type { OpenApiDocument } from '../../rest/openapi/objects.ts'

/** What hooks print goes to standard error meanwhile, since it would spoil the document. */
export async function openApiOf(model: Model, options: ExportOptions): Promise<OpenApiDocument> {
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await exportOpenApi(model, options)
  } finally {
    process.stdout.write = write
  }
}
