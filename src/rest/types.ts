import type { Listener } from '../controller/dispatcher.ts'
import type { ProcessEvent } from '../controller/process-event.ts'
import type { ResponseEvent } from '../controller/response-event.ts'
import type { QueryBuildingEvent } from '../loader/query-building-event.ts'
import type { Schema } from '../schema/tree.ts'
import type { Query, Row } from '../stores/query.ts'
import type { Stage } from './pipeline/priorities.ts'

type KeyPart = string | number | boolean

/** The key of a row: one value, or a list of them where the key has several parts. */
export type Key = KeyPart | readonly KeyPart[]

/** Who is calling. */
export interface User {
  readonly id: string
  readonly roles: readonly string[]
  /** Those of the token. */
  readonly claims: Readonly<Record<string, unknown>>
}

/** The type of the rows of each resource, by its name. */
export type Rows = Record<string, Row>

/** The rows of one resource. Writes are validated; listeners and access rules are passed by. */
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

/** The event that lets a listener change the query of a list or an item, or narrow a scope. */
export type ApiQueryEvent<R = Row, All = Rows> = QueryBuildingEvent<Query, ApiEvent<R, All>>

type EventOf<Name, R, All> = Name extends `response_${string}`
  ? ApiResponseEvent<R, All>
  : Name extends 'on_query_scoping'
    ? ApiQueryEvent<Row, All> & { readonly resource: string }
    : Name extends `on_${string}`
      ? ApiQueryEvent<R, All>
      : Name extends 'process_gets'
        ? ApiEvent<R, All, R, R[]>
        : Name extends `process_${'get' | 'post' | 'put' | 'patch'}`
          ? ApiEvent<R, All, R, R>
          : ApiEvent<R, All>

type BaseName = 'gets' | 'get' | 'post' | 'put' | 'patch' | 'delete' | 'link' | 'unlink' | '*' | (string & {})

/** The name of an event. `process_*` and `response_*` stand for those of every request. */
export type EventName =
  | `${'process' | 'response'}_${BaseName}`
  | 'on_collection_query_building'
  | 'on_item_query_building'
  | 'on_query_scoping'

interface Listenable<R, All> {
  /** Adds a listener. Higher priorities run first; `before` and `after` give those around a stage. */
  on<Name extends EventName>(name: Name, listener: Listener<EventOf<Name, R, All>>, priority?: number): this
  /** Removes a listener, or Kairos's own listeners of a stage. */
  off<Name extends EventName>(name: Name, listener: Listener<EventOf<Name, R, All>> | Stage): this
}

/** Options of an action or a verb. */
export interface ActionOptions<Input = unknown> {
  /** `item` by default: the path names a row, which is loaded first. */
  readonly on?: 'item' | 'collection'
  /** What the body must be: a schema, or a definition in the shorthand. */
  readonly input?: Schema<Input> | Readonly<Record<string, unknown>>
  /** Shown in the documentation. */
  readonly description?: string
}

/** Runs at `save`, inside the transaction. What it gives is the answer, and undefined is a 204. */
export type Action<R = Row, All = Rows, Input = unknown> = (
  event: ApiEvent<R, All, Input> & { readonly key: Key; readonly previous: R },
) => unknown

/** One resource of an API. */
export interface ApiResource<R = Row, All = Rows> extends Listenable<R, All> {
  /** Adds `POST /resource/key/name`. */
  action<Input>(name: string, run: Action<R, All, Input>, options?: ActionOptions<Input>): this
  /** Adds a method, such as `PURGE /resource/key`. Its base name is the method in lower case. */
  verb<Input>(method: string, run: Action<R, All, Input>, options?: ActionOptions<Input>): this
}

/** A running API. Listeners that are added here listen on every resource. */
export interface Api<All = Rows> extends Listenable<Row, All> {
  resource<Name extends keyof All & string>(name: Name): ApiResource<All[Name], All>
  /** Answers a request. It can be passed around unbound. `host` is what Hono gives a mounted handler. */
  readonly fetch: (request: Request, host?: unknown) => Promise<Response>
  /** Waits for open writes, and closes the database. */
  close(): Promise<void>
}
