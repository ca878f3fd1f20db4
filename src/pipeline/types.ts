// The public side of the two events.

import type { ProcessEvent } from '../controller/process-event.ts'
import type { ResponseEvent } from '../controller/response-event.ts'
import type { Query, Row } from '../query/query.ts'

type KeyPart = string | number | boolean

/** The key of a row: one value, or a list of them where the key has several parts. */
export type Key = KeyPart | readonly KeyPart[]

/** Who is calling. */
export interface User {
  readonly id: string
  readonly roles: readonly string[]
  /** The claims of the token. */
  readonly claims: Readonly<Record<string, unknown>>
}

/** The type of the rows of each resource, by its name. */
export type Rows = Record<string, Row>

/** The rows of one resource. Writes are validated, and bypass listeners and access rules. */
export interface DbResource<R = Row> {
  /** Every row that fits, unless the query has a `limit`. */
  list(query?: Partial<Query>): Promise<R[]>
  /** Inside a write, the row stays locked until the commit. */
  get(key: Key): Promise<R | null>
  create(row: Partial<R>): Promise<R>
  /** Sets the given fields. Throws a 404 where there is no such row. */
  update(key: Key, changes: Partial<R>): Promise<R>
  /** Tells whether there was such a row. */
  delete(key: Key): Promise<boolean>
}

/** The database, inside the transaction of the request where that has one. */
export interface Db<All = Rows> {
  resource<Name extends keyof All & string>(name: Name): DbResource<All[Name]>
  /** A tagged template. Its values are bound, never spliced into the text. */
  sql(strings: TemplateStringsArray, ...values: unknown[]): Promise<Row[]>
}

/** The process event of a request, with typed views of its parameters. */
export interface ApiEvent<R = Row, All = Rows, Input = R, Data = unknown> extends ProcessEvent {
  /** The name of the resource. */
  readonly resource: string
  readonly key: Key | undefined
  get user(): User | null
  set user(user: (Partial<Omit<User, 'id'>> & { readonly id: string | number }) | null)
  /** The decoded body. From `validate` on, the whole row that is to be stored. */
  input: Input
  /** The row as it is stored, from `load` on. */
  readonly previous: R | undefined
  /** The result. */
  data: Data
  readonly db: Db<All>
  /** The query string. A parameter that is deleted before `decode` is no fault there. */
  readonly query: URLSearchParams
  /** The bytes of the body, within the limits. */
  body(): Promise<Uint8Array>
}

/** The response event of a request. Its response is a `Response` from `encode` on. */
export interface ApiResponseEvent<R = Row, All = Rows> extends ResponseEvent {
  /** The status that `encode` gives the answer. */
  status: number
  getRequest(): Request
  getProcessEvent(): ApiEvent<R, All>
}
