import { ResponseEvent } from '../controller/response-event.ts'
import { JsonText } from './json-text.ts'
import type { RequestEvent } from './request-event.ts'
import type { ApiResponseEvent } from './types.ts'

/** Checks the tag, because a server may have replaced the global class. */
export function isResponse(value: unknown): value is Response {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag] === 'Response'
}

/**
 * The server's response event. Its public side is `ApiResponseEvent`. The encoded answer becomes a `Response`
 * only when someone asks for it, since headers are far cheaper to set before that.
 */
export class AnswerEvent extends ResponseEvent implements ApiResponseEvent {
  readonly #process: RequestEvent
  status: number
  #encoded: { body: string | null; headers: Record<string, string> } | undefined
  /** The `Response` that was made of it, and its body. */
  #built: { response: Response; body: string | null } | undefined

  constructor(process: RequestEvent) {
    super(process.rawResponse)
    this.#process = process
    this.status = process.outcome.status
  }

  getProcessEvent(): RequestEvent {
    return this.#process
  }

  getRequest(): Request {
    return this.#process.getRequest()
  }

  /** The response as it is held, which may be `JsonText`. */
  get rawResponse(): unknown {
    return super.getResponse()
  }

  /** The body that `encode` wrote, unless a listener has replaced it since. */
  get encodedBody(): string | null | undefined {
    if (this.#encoded) return this.#encoded.body
    return this.#built?.response === this.rawResponse ? this.#built?.body : undefined
  }

  setEncoded(body: string | null, contentType?: string): void {
    this.#encoded = { body, headers: contentType ? { 'content-type': contentType } : {} }
  }

  /** Makes the answer a 304, with the headers that listeners have set on it. */
  setNotModified(): void {
    this.status = 304
    if (this.#encoded) {
      this.setEncoded(null)
      return
    }
    const headers = new Headers((this.rawResponse as Response).headers)
    for (const name of ['content-type', 'content-length']) headers.delete(name)
    this.setResponse(new Response(null, { status: 304, headers }))
  }

  /** Adds headers, and keeps those that a listener's own response has. */
  addHeaders(headers: Readonly<Record<string, string>>): void {
    if (this.#encoded) {
      Object.assign(this.#encoded.headers, headers)
      return
    }
    // The headers of a response that was fetched cannot be changed.
    const given = this.getResponse() as Response
    const response = new Response(given.body, { status: given.status, headers: new Headers(given.headers) })
    for (const [name, value] of Object.entries(headers)) {
      if (name === 'vary') response.headers.append(name, value)
      else if (!response.headers.has(name)) response.headers.set(name, value)
    }
    this.setResponse(response)
  }

  override getResponse(): unknown {
    const held = super.getResponse()
    if (this.#encoded) {
      const { body, headers } = this.#encoded
      this.#built = { response: this.#build(body, headers), body }
      this.setResponse(this.#built.response)
    } else if (held instanceof JsonText) this.setResponse(held.parse())
    return super.getResponse()
  }

  override setResponse(response: unknown): this {
    this.#encoded = undefined
    return super.setResponse(response)
  }

  #build(body: string | null, headers: Record<string, string>): Response {
    const { status } = this
    if (body === null || status === 204 || status === 304) return new Response(null, { status, headers })
    if (this.getRequest().method !== 'HEAD') return new Response(body, { status, headers })
    return new Response(null, {
      status,
      headers: { ...headers, 'content-length': `${Buffer.byteLength(body)}` },
    })
  }
}
