import { readJson } from '../formats/json/read.ts'
import { writeJson } from '../formats/json/write.ts'
import type { Controller } from './controller.ts'
import type { BatchItem, RequestEvent } from './request-event.ts'
import type { Route } from './router.ts'

/** A request that is made inside another. */
export interface SubRequestInit {
  readonly method: string
  /** With its query string, and with or without the prefix of the API. */
  readonly path: string
  /** Added to the parent's headers. */
  readonly headers?: Readonly<Record<string, string>> | undefined
  /** Sent as JSON. A read has none. */
  readonly body?: unknown
  /** Its position, if the client itself sent it as one of several in the parent. */
  readonly index?: number
}

export interface SubResponse {
  readonly status: number
  readonly headers: Headers
  /** Parsed if it is JSON, and null if it is empty. */
  readonly body: unknown
}

/** These describe the parent's own body and answer, so a sub-request does not inherit them. */
const NOT_INHERITED = /^(?:content-|if-|accept|link$|transfer-encoding$|x-http-method-override$)/

const JSON_TYPE = /^[^;]*json\s*(?:;|$)/i

function requestOf(parent: RequestEvent, url: URL, { operation }: Route, init: SubRequestInit): Request {
  const headers = new Headers([...parent.getRequest().headers].filter(([name]) => !NOT_INHERITED.test(name)))
  const body = init.body === undefined || !operation.writes ? undefined : writeJson(init.body)
  if (body !== undefined)
    headers.set('content-type', operation.mediaTypeOf?.(init.body) ?? 'application/json')
  for (const [name, value] of Object.entries(init.headers ?? {})) headers.set(name, value)
  return new Request(url, { method: init.method.toUpperCase(), headers, body })
}

/**
 * The one way to make a request inside a request. It has its parent's credentials, deadline and transaction, and
 * passes through every listener, so whatever guards a request guards it too.
 */
export class SubRequest {
  readonly event: RequestEvent
  readonly #controller: Controller

  constructor(
    parent: RequestEvent,
    init: SubRequestInit,
    to: { url: URL; route: Route; controller: Controller },
  ) {
    const { url, route, controller } = to
    const { exchange, factories } = parent
    const batchItem: BatchItem | undefined =
      init.index === undefined ? undefined : { parent, index: init.index }
    this.event = controller.createEvent(requestOf(parent, url, route, init), {
      route,
      exchange,
      factories,
      batchItem,
    })
    this.#controller = controller
  }

  /** Runs the process phase and returns its result. A refusal is thrown. */
  async process(): Promise<unknown> {
    await this.#controller.process(this.event)
    const result = this.event.getResponse()
    if (result instanceof Error) throw result
    return result
  }

  /** Runs the response phase. Call it after `process` and the commit, since its listeners may act outside the database. */
  async respond(): Promise<SubResponse> {
    const response = (await this.#controller.respond(this.event)).getResponse() as Response
    const { status, headers } = response
    const text = await response.text()
    if (text === '') return { status, headers, body: null }
    const isJson = JSON_TYPE.test(headers.get('content-type') ?? '')
    return { status, headers, body: isJson ? readJson(text, { maxDepth: Number.POSITIVE_INFINITY }) : text }
  }
}
