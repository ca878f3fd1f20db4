import { isHttpError, type ProblemError } from '../controller/http-error.ts'
import type { AnswerEvent } from '../pipeline/answer-event.ts'
import { withDetails } from '../pipeline/errors.ts'

/** An error as an RFC 9457 problem. For an unexpected error, the client gets only the id to look for in the log. */
export function problemOf(error: unknown, requestId: string) {
  if (!isHttpError(error)) {
    return {
      type: 'about:blank',
      title: 'Internal Server Error',
      status: 500,
      code: 'internal_error',
      requestId,
    }
  }
  const { title, status, code, message: detail, errors, members } = error
  const standard = { type: 'about:blank', title, status, code, detail, errors }
  return { ...standard, ...members, ...standard, requestId }
}

function located(error: Error, locate: (error: ProblemError) => ProblemError): Error {
  return isHttpError(error) && error.errors ? withDetails(error, { errors: error.errors.map(locate) }) : error
}

export function problem(event: AnswerEvent): void {
  const error = event.rawResponse
  if (!(error instanceof Error)) return
  const { exchange, locate } = event.getProcessEvent()
  const body = problemOf(locate ? located(error, locate) : error, exchange.id)
  // RFC 9110 wants a challenge with every 401, also one that a hook throws.
  const headers = new Headers(isHttpError(error) ? error.headers : undefined)
  if (body.status === 401 && !headers.has('www-authenticate')) headers.set('www-authenticate', 'Bearer')
  event.getProcessEvent().outcome = { status: body.status, headers: Object.fromEntries(headers) }
  event.status = body.status
  event.setResponse(body)
}
