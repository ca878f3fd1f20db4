import { HttpError, type HttpErrorOptions, type ProblemError } from '../controller/http-error.ts'
import { toPointer } from '../formats/json/pointer.ts'
import { type Issue, MAX_ISSUES } from '../schema/issues.ts'
import { StoreError, type StoreErrorKind } from '../stores/store-error.ts'

export const sentences = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' ')

export function errorsOf(issues: readonly Issue[]): ProblemError[] {
  return issues.map(({ path, code, message, hint }) => ({
    pointer: toPointer(path),
    code,
    detail: sentences(message, hint),
  }))
}

/** The 422 for data that does not fit. */
export function invalid(all: readonly ProblemError[]): HttpError {
  const errors = all.slice(0, MAX_ISSUES)
  const [{ pointer, detail }] = errors as [ProblemError]
  const others = errors.length > 1 ? `There are ${errors.length} faults; see errors.` : undefined
  const message = sentences(pointer && `${pointer.slice(0, 200)}:`, detail, others)
  return new HttpError(422, message, { code: 'invalid_data', errors })
}

export function badParameter(
  parameter: string,
  message: string,
  hint?: string,
  code = 'invalid_parameter',
): HttpError {
  const shown = parameter.slice(0, 200)
  return new HttpError(400, sentences(`${shown}:`, message, hint), { code, members: { parameter: shown } })
}

export function withDetails(
  error: HttpError,
  { errors = error.errors, members }: HttpErrorOptions,
): HttpError {
  const { status, message, code, headers, cause } = error
  return new HttpError(status, message, {
    code,
    headers,
    cause,
    errors,
    members: { ...error.members, ...members },
  })
}

const STORE_ERRORS: Record<StoreErrorKind, { status: number; code: string }> = {
  duplicate: { status: 409, code: 'duplicate' },
  in_use: { status: 409, code: 'in_use' },
  missing_ref: { status: 422, code: 'invalid_data' },
  invalid: { status: 422, code: 'invalid_data' },
  read_only: { status: 403, code: 'read_only' },
  unavailable: { status: 503, code: 'unavailable' },
  busy: { status: 503, code: 'busy' },
  timeout: { status: 503, code: 'timeout' },
}

export const isDuplicate = (error: unknown): boolean =>
  error instanceof StoreError && error.kind === 'duplicate'

/** Turns a `StoreError` into the client's error. Any other error is returned unchanged. */
export function asHttpError(error: unknown): unknown {
  if (!(error instanceof StoreError)) return error
  const { kind, fields, message } = error
  const { status, code } = STORE_ERRORS[kind]
  if (status === 503)
    return new HttpError(status, message, { code, headers: { 'retry-after': '1' }, cause: error.cause })
  const pointers = fields.length === 0 && status === 422 ? [''] : fields.map((field) => toPointer([field]))
  const errors =
    kind === 'in_use' ? [] : pointers.map((pointer) => ({ pointer, code: kind, detail: message }))
  const where = errors.length > 0 && fields.length > 0 ? `${fields.join(', ')}:` : undefined
  return new HttpError(status, sentences(where, message), {
    code,
    errors: errors.length > 0 ? errors : undefined,
  })
}
