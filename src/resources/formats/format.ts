import type { Awaitable } from '../../controller/awaitable.ts'
import type { Encoder } from '../../http/encode.ts'
import type { ResourceEvent } from '../event.ts'

/** Reads and writes the bodies of one media type. */
export interface Format extends Encoder {
  /** The first is the one that answers carry. */
  readonly mediaTypes: readonly [string, ...string[]]
  /** Throws a `FormatError` where the bytes cannot be read. */
  decode(bytes: Uint8Array, event: ResourceEvent, charset: string | undefined): Awaitable<unknown>
  /** `body` is a row, `{ data, next, total }` for a list, or whatever an action gave. */
  encode(body: unknown, event: ResourceEvent): Awaitable<string>
}
