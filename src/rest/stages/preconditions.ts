import { HttpError } from '../../controller/http-error.ts'
import { mayRead } from '../access/grants.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { matchesVersion, versionOf } from '../rows/version.ts'

/** The row is locked by now, so of two writers with one ETag, only the first finds it still true. */
export function checkPreconditions(event: RequestEvent): void {
  const ifMatch = event.header('if-match')
  const ifNoneMatch = event.route.operation.writes ? event.header('if-none-match') : null
  if (ifMatch === null && ifNoneMatch === null) return
  const { model, previous } = event
  // An ETag is a hash, by which a caller could confirm a guess at a row that they may write but not read.
  const matches = (header: string) =>
    previous &&
    (header === '*' ||
      (mayRead(event, model, previous) && matchesVersion(header, versionOf(model, previous))))
  if (ifMatch !== null && !matches(ifMatch)) {
    throw new HttpError(412, 'The row is not as If-Match says. Get it again, and use its new ETag.')
  }
  if (ifNoneMatch !== null && matches(ifNoneMatch.replaceAll('W/', ''))) {
    throw new HttpError(412, 'The row exists, which If-None-Match rules out.')
  }
}
