import type { CoreDefinition } from '../../model/definition.ts'
import { optionalKey } from '../../model/definition-schema.ts'
import type { Feature } from '../../pipeline/feature.ts'
import { optional, struct } from '../../schema/builders.ts'
import { float, int } from '../../schema/leaf-builders.ts'
import type { RateLimit } from './limiter.ts'

interface Definition extends CoreDefinition {
  readonly rateLimit?: { readonly requests: number; readonly seconds?: number }
}

/** `rateLimit` in the API file. */
export const rateLimit: Feature<RateLimit> = {
  name: 'rateLimit',
  keys: {
    file: {
      rateLimit: optionalKey(
        'How many requests each caller may make in a time, 60 seconds by default.',
        struct({ requests: int({ min: 1 }), seconds: optional(float({ min: 0.001 })) }),
      ),
    },
  },
  configure: ({ rateLimit: given }: Definition) =>
    given && { requests: given.requests, seconds: given.seconds ?? 60 },
  describe: () => ({ problems: [429] }),
  start: async (_host, limit) => (await import('./limiter.ts')).rateLimitPlugin(limit),
}
