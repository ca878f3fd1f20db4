import type { Feature } from '../../pipeline/feature.ts'
import type { OpenApiPart } from '../../pipeline/openapi.ts'
import { ResourceEvent } from '../../resources/event.ts'
import { MAX_KEY_LENGTH, writeOrReplay } from './replay.ts'
import { Sweeper } from './sweeper.ts'
import { IDEMPOTENCY_TABLE } from './table.ts'

const PART: OpenApiPart = {
  writeParameters: [
    {
      name: 'Idempotency-Key',
      in: 'header',
      description: 'Any unique text. Sent again within a day, it gives the first answer and writes nothing.',
      schema: { type: 'string', minLength: 1, maxLength: MAX_KEY_LENGTH },
    },
  ],
  writeHeaders: { 'Idempotent-Replayed': '`true` where this repeats an earlier answer.' },
}

/** A write that is repeated with the same `Idempotency-Key` gets its first answer, and stores nothing. */
export const idempotency: Feature<true> = {
  name: 'idempotency',
  configure: () => true,
  tables: () => [IDEMPOTENCY_TABLE],
  describe: () => PART,
  start({ store, logger }) {
    const sweeper = new Sweeper(store, logger)
    return {
      exposedHeaders: ['Idempotent-Replayed'],
      aroundWrite(event, write) {
        // A request that holds others leaves the key to each of them.
        if (!(event instanceof ResourceEvent)) return write()
        const key = event.header('idempotency-key')
        return key === null ? write() : writeOrReplay(event, key, write).then(() => sweeper.runSoon())
      },
      close: () => sweeper.stop(),
    }
  },
}
