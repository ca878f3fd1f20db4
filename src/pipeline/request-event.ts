import type { ProblemError } from '../controller/http-error.ts'
import { ProcessEvent } from '../controller/process-event.ts'
import type { Limits } from '../model/limits.ts'
import type { Row } from '../query/query.ts'
import { readBody } from './body.ts'
import type { Exchange } from './exchange.ts'
import { JsonText } from './json-text.ts'
import type { Route } from './router.ts'
import type { ApiEvent, Db, Key, User } from './types.ts'

/** What the stages work out about the answer, besides its body. */
export interface Outcome {
  status: number
  readonly headers: Record<string, string>
  /** The visible fields of the stored row, as JSON. The ETag is a hash of this. */
  version?: string | undefined
  /** What a list has besides its rows. */
  page?: { next: string | null; total?: number }
}

/** Makes what an event offers to hooks on first use. The kernel does not implement these. */
export interface Factories {
  db(event: RequestEvent): Db
}

/** Where a sub-request stands, if the client itself sent it as one of several in a request. */
export interface BatchItem {
  readonly parent: RequestEvent
  readonly index: number
}

export interface RequestContext {
  readonly route: Route
  readonly exchange: Exchange
  readonly factories: Factories
  readonly batchItem?: BatchItem | undefined
}

/** The server's process event. Its public side is `ApiEvent`. */
export class RequestEvent extends ProcessEvent implements ApiEvent {
  readonly route: Route
  readonly exchange: Exchange
  readonly factories: Factories
  readonly batchItem: BatchItem | undefined
  outcome: Outcome = { status: 200, headers: {} }
  /** Adds the line and column to a fault of the body, if its format has them. */
  locate: ((error: ProblemError) => ProblemError) | undefined
  /** What is left to do once the transaction has been committed. */
  afterCommit: (() => Promise<void>) | undefined
  protected bodyBytes: Promise<Uint8Array> | undefined
  #query: URLSearchParams | undefined
  #db: Db | undefined

  constructor(request: Request, { route, exchange, factories, batchItem }: RequestContext) {
    super(request)
    this.route = route
    this.exchange = exchange
    this.factories = factories
    this.batchItem = batchItem
    this.setParameter('requestId', exchange.id)
    this.setParameter('resource', route.endpoint.resource?.name)
    this.setParameter('key', undefined)
    this.setParameter('user', null)
  }

  get limits(): Limits {
    return this.exchange.service.model.limits
  }

  get resource(): string {
    return this.getParameter('resource') as string
  }

  get key(): Key | undefined {
    return this.getParameter('key') as Key | undefined
  }

  get user(): User | null {
    const user = this.getParameter('user') as Partial<User> | null | undefined
    if (!user) return null
    if (typeof user.id === 'string' && Array.isArray(user.roles) && user.claims) return user as User
    if (user.id === undefined || user.id === null) throw new TypeError('A user needs an id.')
    // A hook may give a number for an id, and leave out the rest.
    const whole = {
      ...user,
      id: String(user.id),
      roles: [user.roles ?? []].flat(),
      claims: user.claims ?? {},
    }
    this.setParameter('user', whole)
    return whole
  }

  set user(user: ApiEvent['user']) {
    this.setParameter('user', user)
  }

  get input(): Row {
    return this.getParameter('input') as Row
  }

  set input(input: unknown) {
    this.setParameter('input', input)
  }

  get previous(): Row | undefined {
    return this.getParameter('previous') as Row | undefined
  }

  set previous(row: Row | undefined) {
    this.setParameter('previous', row)
  }

  get data(): unknown {
    return this.getParameter('data')
  }

  set data(data: unknown) {
    this.setParameter('data', data)
  }

  get db(): Db {
    this.#db ??= this.factories.db(this)
    return this.#db
  }

  get query(): URLSearchParams {
    this.#query ??= new URLSearchParams(this.route.search)
    return this.#query
  }

  get hasQuery(): boolean {
    return this.#query !== undefined || this.route.search !== ''
  }

  body(): Promise<Uint8Array> {
    this.bodyBytes ??= readBody(this.getRequest(), this.exchange)
    return this.bodyBytes
  }

  header(name: string): string | null {
    return this.getRequest().headers.get(name)
  }

  /** `data` as it is held, which may be `JsonText`. */
  get rawData(): unknown {
    return super.getParameter('data')
  }

  /** The response as it is held, which may be `JsonText`. */
  get rawResponse(): unknown {
    return super.getResponse()
  }

  override getParameter(name: string): unknown {
    const value = name === 'db' ? this.db : super.getParameter(name)
    if (!(value instanceof JsonText)) return value
    return this.setParameter(name, value.parse()).getParameter(name)
  }

  override getResponse(): unknown {
    const response = super.getResponse()
    return response instanceof JsonText ? this.setResponse(response.parse()).getResponse() : response
  }

  override isPropagationStopped(): boolean {
    return this.exchange.expired || super.isPropagationStopped()
  }

  /** Discards the results of an attempt that was rolled back, so that it can be retried. */
  reset(input: unknown): void {
    this.input = input
    this.previous = undefined
    this.outcome = { status: 200, headers: {} }
    this.setResponse(undefined)
  }
}
