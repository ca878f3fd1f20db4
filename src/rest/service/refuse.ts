import { HttpError } from '../../controller/http-error.ts'
import { PROBLEM } from '../formats/media-types.ts'
import { problemOf } from '../stages/problem.ts'
import type { Service } from './service.ts'

/** Why a server turns away what never became a `Request`. */
export interface Refusal {
  readonly status: number
  readonly code?: string
  readonly message: string
}

/** The answer to such a request, which is logged and counted like any other. */
export function refuse({ logger, metrics }: Service, { status, code, message }: Refusal) {
  const requestId = crypto.randomUUID()
  const problem = problemOf(new HttpError(status, message, { code }), requestId)
  logger.info({ requestId, status, code: problem.code }, 'request')
  metrics.record('unmatched', 'OTHER', status, 0)
  const body = JSON.stringify(problem)
  const headers = {
    'content-type': PROBLEM,
    'content-length': String(Buffer.byteLength(body)),
    'x-content-type-options': 'nosniff',
    'x-request-id': requestId,
  }
  return { status, headers, body }
}
