import { PROCESS_PREFIX, RESPONSE_PREFIX } from '../controller/execution.ts'

/** A kind of request. Listeners ask what it is like by its properties, and never by its name. */
export interface Operation {
  /** The base name of its two events. */
  readonly name: string
  readonly processEvent: string
  readonly responseEvent: string
  readonly method: string
  /** It runs in a transaction. */
  readonly writes: boolean
  /** Nobody is authenticated or rate limited for it, and `process_*` does not cover it. */
  readonly isPublic: boolean
  /** The media type of a body that a sub-request gives as data, where that is not plain JSON. */
  mediaTypeOf?(body: unknown): string | undefined
}

/** An operation that reads and is not public, unless `properties` says otherwise. */
export function operation<Properties extends Partial<Operation>>(
  name: string,
  properties: Properties,
): Operation & Properties {
  const events = { processEvent: PROCESS_PREFIX + name, responseEvent: RESPONSE_PREFIX + name }
  return { name, ...events, method: 'GET', writes: false, isPublic: false, ...properties }
}
