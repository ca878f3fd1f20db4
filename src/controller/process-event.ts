import { ParameterEvent } from './event.ts'

/** The first phase of a request, whose listeners work out a result. */
export class ProcessEvent extends ParameterEvent {
  readonly #request: Request
  #response: unknown

  constructor(request: Request) {
    super()
    this.#request = request
  }

  getRequest(): Request {
    return this.#request
  }

  /** The result so far, or the error that a listener threw. */
  getResponse(): unknown {
    return this.#response
  }

  setResponse(response: unknown): this {
    this.#response = response
    return this
  }
}
