// The features of a server. Each line can be taken out by itself.

export { batch } from '../features/batch/index.ts'
export { health } from '../features/health/index.ts'
export { idempotency } from '../features/idempotency/index.ts'
export { metrics } from '../features/metrics/index.ts'
export { openApi } from '../features/openapi/index.ts'
export { rateLimit } from '../features/rate-limit/index.ts'
export { tokens } from '../features/tokens/index.ts'
