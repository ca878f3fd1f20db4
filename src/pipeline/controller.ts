import { ApiController } from '../controller/api-controller.ts'
import { type Awaitable, andThen, orElse } from '../controller/awaitable.ts'
import { EventDispatcher, type PriorityRange } from '../controller/dispatcher.ts'
import type { Event } from '../controller/event.ts'
import type { Logger } from '../controller/logger.ts'
import type { Resource } from '../model/model.ts'
import { AnswerEvent } from './answer-event.ts'
import { Endpoint, type SharedListener } from './endpoint.ts'
import { asHttpError } from './errors.ts'
import { type RequestContext, RequestEvent } from './request-event.ts'
import { RANGES } from './stages.ts'

/** Runs inside the transaction, around the stages from `load` on. It need not call `write`. */
export type WriteWrapper = (event: RequestEvent, write: () => Awaitable<unknown>) => Awaitable<unknown>

/** What every controller of one API has in common. */
export interface ControllerOptions {
  readonly logger: Logger
  readonly listeners: readonly SharedListener[]
  readonly aroundWrite: WriteWrapper
}

/** Gives up on a response phase that does not end. */
class TimedDispatcher extends EventDispatcher {
  override dispatch<E extends Event>(name: string, event: E): Awaitable<E> {
    const done = super.dispatch(name, event)
    return event instanceof AnswerEvent ? event.getProcessEvent().exchange.answerInTime(done) : done
  }
}

/** The controller of one endpoint. It puts a write in one transaction from `load` on. */
export class Controller extends ApiController {
  readonly endpoint: Endpoint
  readonly #aroundWrite: WriteWrapper

  constructor(resource: Resource | undefined, { logger, listeners, aroundWrite }: ControllerOptions) {
    super(new TimedDispatcher(), logger)
    this.endpoint = new Endpoint(resource, this.dispatcher, listeners)
    this.#aroundWrite = aroundWrite
  }

  createEvent(request: Request, context: RequestContext): RequestEvent {
    return new RequestEvent(request, context)
  }

  override createResponseEvent(event: RequestEvent): AnswerEvent {
    return new AnswerEvent(event)
  }

  override aroundProcess(event: RequestEvent): Awaitable<unknown> {
    return orElse(
      () => andThen(this.process(event), () => event.afterCommit?.()),
      (error) => {
        event.outcome = { status: 200, headers: {} }
        return Promise.reject(asHttpError(error))
      },
    )
  }

  /** The process phase alone. That of a sub-request runs in the transaction that is open. */
  process(event: RequestEvent): Awaitable<unknown> {
    const { exchange, route } = event
    // A read that is part of a write goes through the write's wrappers too.
    if (!route.operation.writes && !event.batchItem) {
      return exchange.inTime(this.dispatcher.dispatch(route.operation.processEvent, event))
    }
    const admitted = andThen(this.dispatchRange(event, RANGES.beforeTransaction), () => exchange.dbCalls)
    return andThen(exchange.inTime(admitted), () => event.isPropagationStopped() || this.#transact(event))
  }

  /** The response phase alone. */
  respond(event: RequestEvent): Awaitable<AnswerEvent> {
    return this.dispatcher.dispatch(event.route.operation.responseEvent, this.createResponseEvent(event))
  }

  /** Runs the stages that are inside the transaction. */
  protected write(event: RequestEvent): Awaitable<unknown> {
    return this.dispatchRange(event, RANGES.inTransaction)
  }

  /** Whether a write that failed with this error is worth one more attempt. */
  protected shouldRetry(_event: RequestEvent, _error: unknown): boolean {
    return false
  }

  protected dispatchRange(event: RequestEvent, range: PriorityRange): Awaitable<unknown> {
    return this.dispatcher.dispatchRange(event.route.operation.processEvent, event, range)
  }

  #transact(event: RequestEvent): Awaitable<unknown> {
    const { exchange, input } = event
    const write = () => andThen(this.write(event), () => exchange.dbCalls)
    let attempts = 0
    const attempt = () => {
      if (attempts++ > 0) event.reset(input)
      return this.#aroundWrite(event, write)
    }
    // A write can be repeated, unless a user's listener may have had an effect outside the database.
    const isRepeatable = !exchange.service.hasHooks && !exchange.transaction
    const run = () => exchange.write(attempt, isRepeatable)
    if (!isRepeatable) return run()
    return orElse(run, (error) => (this.shouldRetry(event, error) ? run() : Promise.reject(error)))
  }
}
