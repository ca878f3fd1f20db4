import type { EventDispatcher } from './dispatcher.ts'
import { isHttpError } from './http-error.ts'
import type { Logger } from './logger.ts'
import { ProcessEvent } from './process-event.ts'
import { ResponseEvent } from './response-event.ts'

export const PROCESS_PREFIX = 'process_'
export const RESPONSE_PREFIX = 'response_'

/** What a controller does. */
export interface Execution {
  /**
   * Dispatches the process event, then the response event, and gives the response that they leave.
   * An error of the first becomes the response that the second starts with. Pass `event` to use a subclass.
   */
  execute(request: Request, baseName: string, event?: ProcessEvent): Promise<unknown>
  /** Wraps the process phase. Override it to commit when `run` resolves, and to roll back when it rejects. */
  aroundProcess(event: ProcessEvent, run: () => Promise<unknown>): unknown
  /** Makes the event of the response phase. Override it to use a subclass. */
  createResponseEvent(event: ProcessEvent): ResponseEvent
}

interface Collaborators {
  readonly dispatcher: EventDispatcher
  readonly logger: Logger
  readonly processPrefix?: string
  readonly responsePrefix?: string
}

type Class<Instance> = abstract new (...args: never[]) => Instance

/** Adds `execute` to a class of your own, which must have a `dispatcher` and a `logger`. */
export function withExecution<Base extends Class<object>>(
  Base: Base,
): Omit<Base, 'prototype'> & (new (...args: ConstructorParameters<Base>) => InstanceType<Base> & Execution) {
  class Executing extends (Base as unknown as new () => Collaborators) implements Execution {
    async execute(request: Request, baseName: string, event = new ProcessEvent(request)) {
      const { dispatcher, logger } = this
      const processName = (this.processPrefix ?? PROCESS_PREFIX) + baseName
      const context = { method: request.method, event: processName, controller: this.constructor.name }
      logger.debug(context, 'Dispatching the process event')
      try {
        await this.aroundProcess(event, async () => dispatcher.dispatch(processName, event))
      } catch (thrown) {
        const err = asError(thrown)
        event.setResponse(err)
        // A refusal of the client's request is no fault of the server's.
        const level = isHttpError(err) && err.status < 500 ? 'debug' : 'error'
        logger[level]({ ...context, requestId: event.getParameter('requestId'), err }, 'The request failed')
      }

      const responseName = (this.responsePrefix ?? RESPONSE_PREFIX) + baseName
      const responseEvent = this.createResponseEvent(event)
      logger.debug({ event: responseName }, 'Dispatching the response event')
      await dispatcher.dispatch(responseName, responseEvent)
      return responseEvent.getResponse()
    }

    aroundProcess(_event: ProcessEvent, run: () => Promise<unknown>): unknown {
      return run()
    }

    createResponseEvent(event: ProcessEvent): ResponseEvent {
      return new ResponseEvent(event.getResponse())
    }
  }
  return Executing as never
}

/** Anything can be thrown, and must not then pass for a result. */
function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown
  return new Error(typeof thrown === 'string' ? thrown : 'A listener threw a value.', { cause: thrown })
}
