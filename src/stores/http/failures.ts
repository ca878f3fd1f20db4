import { HttpError } from '../../controller/http-error.ts'
import type { Resource } from '../../model/model.ts'

// A client reads these, so they never hold a URL, a header or anything that the other service sent.

export function badSource({ name }: Resource, what: string, cause?: unknown): HttpError {
  return new HttpError(502, `The source of ${name} ${what}.`, { cause })
}

export const badStatus = (resource: Resource, status: number) =>
  badSource(resource, `answered with the status ${status}`)

export function slowSource({ name }: Resource, seconds: number): HttpError {
  return new HttpError(504, `The source of ${name} took longer than ${seconds} s (limits.sourceSeconds).`)
}

/** Only the code, such as `ECONNREFUSED`, is kept for the log: a message of `fetch` may quote a header. */
export function brokenSource(resource: Resource, error: unknown): HttpError {
  const code = (error as { cause?: { code?: unknown } } | undefined)?.cause?.code
  return badSource(resource, 'could not be reached, or broke off', new Error(String(code ?? 'fetch failed')))
}
