import type { Listener } from '../controller/dispatcher.ts'
import type { QueryBuildingEvent } from '../loader/query-building-event.ts'
import type { Stage } from '../pipeline/stages.ts'
import type { ApiEvent, ApiResponseEvent, Key, Rows } from '../pipeline/types.ts'
import type { Query, Row } from '../query/query.ts'
import type { Schema } from '../schema/tree.ts'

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
