import type { CoreDefinition } from '../../model/definition.ts'
import { optionalKey } from '../../model/definition-schema.ts'
import type { Feature } from '../../pipeline/feature.ts'
import { operation } from '../../pipeline/operation.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import { int } from '../../schema/leaf-builders.ts'
import { decodeBatch } from './decode.ts'
import { runBatch } from './run.ts'

export const DEFAULT_BATCH_REQUESTS = 100

interface Definition extends CoreDefinition {
  readonly limits?: CoreDefinition['limits'] & { readonly batchRequests?: number }
}

/** `POST /_batch` runs several requests in one transaction. */
export const batch: Feature<{ maxRequests: number }> = {
  name: 'batch',
  keys: {
    limits: {
      batchRequests: optionalKey(
        `Requests in one batch. ${DEFAULT_BATCH_REQUESTS} by default.`,
        int({ min: 1 }),
      ),
    },
  },
  configure: ({ limits }: Definition) => ({ maxRequests: limits?.batchRequests ?? DEFAULT_BATCH_REQUESTS }),
  async describe({ maxRequests }) {
    const { batchPaths } = await import('./openapi.ts')
    return { paths: (writer) => batchPaths(writer, maxRequests) }
  },
  start: (host, { maxRequests }) => ({
    routes: [
      {
        operation: operation('batch', { method: 'POST', writes: true }),
        segment: '_batch',
        listeners: {
          decode: [(event: RequestEvent) => decodeBatch(host, event, maxRequests)],
          save: [(event: RequestEvent) => runBatch(host, event)],
        },
      },
    ],
  }),
}
