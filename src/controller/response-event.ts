import { ParameterEvent } from './event.ts'

/** The second phase of a request, whose listeners give the result or the error its form. */
export class ResponseEvent extends ParameterEvent {
  #response: unknown

  constructor(response?: unknown) {
    super()
    this.#response = response
  }

  getResponse(): unknown {
    return this.#response
  }

  setResponse(response: unknown): this {
    this.#response = response
    return this
  }
}
