import type { ProcessEvent } from './process-event.ts'

/** Makes a parameter the response of a process event, unless a listener has already set one. */
export class ResponseHydratorListener {
  readonly #parameter: string

  constructor(parameter = 'data') {
    this.#parameter = parameter
  }

  handle(event: ProcessEvent): void {
    if (event.getResponse() === undefined) event.setResponse(event.getParameter(this.#parameter))
  }
}
