import type { ProblemError } from '../../controller/http-error.ts'
import { ProcessEvent } from '../../controller/process-event.ts'
import type { Resource } from '../../model/model.ts'
import type { Row } from '../../stores/query.ts'
import { readBody } from '../formats/body.ts'
import type { Format } from '../formats/format.ts'
import type { Selection } from '../query/selection.ts'
import type { Route } from '../routing/route.ts'
import { createDb } from '../rows/db.ts'
import type { ApiEvent, Db, Key, User } from '../types.ts'
import type { Exchange } from './exchange.ts'
import { JsonText } from './json-text.ts'

/** What the stages work out about the answer, besides its body. */
export interface Outcome {
  status: number
  readonly headers: Record<string, string>
  /** The visible fields of the row as stored, in JSON, which its ETag is a hash of. */
  version?: string | undefined
  /** What a list has besides its rows. */
  page?: { next: string | null; total?: number }
}

/** The server's process event. Its public side is `ApiEvent`. */
export class RequestEvent extends ProcessEvent implements ApiEvent {
  readonly exchange: Exchange
  readonly route: Route
  outcome: Outcome = { status: 200, headers: {} }
  /** The format of the answer, unless the client accepts none that Kairos has. */
  format: Format | undefined
  /** Adds to a fault of the body where it is written, if its format can tell. */
  locate: ((error: ProblemError) => ProblemError) | undefined
  /** What the query string asks for. */
  selection: Selection | undefined
  /** The row as `validate` left it, which tells what listeners have changed since. */
  validated: Row | undefined
  /** The refs that this request has found to be sound, as `field=value`. */
  soundRefs: Set<string> | undefined
  /** What is left to do once the transaction has been committed. */
  afterCommit: (() => Promise<void>) | undefined
  #query: URLSearchParams | undefined
  #body: Promise<Uint8Array> | undefined
  #db: Db | undefined

  constructor(request: Request, route: Route, exchange: Exchange) {
    super(request)
    this.route = route
    this.exchange = exchange
    this.setParameter('requestId', exchange.id)
    this.setParameter('resource', route.endpoint.resource?.name)
    this.setParameter('key', route.address?.key)
    this.setParameter('user', null)
  }

  /** The model of the resource, for the stages that run only where there is one. */
  get model(): Resource {
    return this.route.endpoint.resource as Resource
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
    this.#db ??= createDb(this.exchange)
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
    this.#body ??= readBody(this.getRequest(), this.exchange)
    return this.#body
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

  /** Forgets what an attempt that was rolled back has worked out. */
  startOver(input: unknown): void {
    this.input = input
    this.previous = undefined
    this.soundRefs = undefined
    this.outcome = { status: 200, headers: {} }
    this.setResponse(undefined)
  }

  /** The event of one row of a list that is posted. */
  forRow(input: unknown): RequestEvent {
    const event = new RequestEvent(this.getRequest(), this.route, this.exchange)
    this.soundRefs ??= new Set()
    event.soundRefs = this.soundRefs
    event.selection = this.selection
    event.#body = this.#body
    return event.setParameters(this.getParameters()).setParameter('input', input)
  }
}
