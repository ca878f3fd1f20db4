import { HttpError } from '../../controller/http-error.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { matchesVersion, versionOf } from '../rows/version.ts'

/** The row is locked by now, so of two writers with one ETag, only the first finds it still true. */
export function checkPreconditions(event: RequestEvent): void {
  const ifMatch = event.header('if-match')
  const ifNoneMatch = event.route.operation.writes ? event.header('if-none-match') : null
  if (ifMatch === null && ifNoneMatch === null) return
  const version = event.previous && versionOf(event.model, event.previous)
  if (ifMatch !== null && !(version && matchesVersion(ifMatch, version))) {
    throw new HttpError(412, 'The row is not as If-Match says. Get it again, and use its new ETag.')
  }
  if (ifNoneMatch !== null && version && matchesVersion(ifNoneMatch.replaceAll('W/', ''), version)) {
    throw new HttpError(412, 'The row exists, which If-None-Match rules out.')
  }
}
