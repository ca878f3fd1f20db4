import type { Awaitable } from '../../controller/awaitable.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

/** A way to write bodies. */
export interface Format {
  /** The first is the one that answers carry. */
  readonly mediaTypes: readonly [string, ...string[]]
  /** The `Content-Type` of an answer. */
  readonly contentType: string
  /** Throws a `FormatError` where the bytes cannot be read. */
  decode(bytes: Uint8Array, event: RequestEvent, charset: string | undefined): Awaitable<unknown>
  /** `body` is a row, `{ data, next, total }` for a list, or whatever an action gave. */
  encode(body: unknown, event: RequestEvent): Awaitable<string>
}
