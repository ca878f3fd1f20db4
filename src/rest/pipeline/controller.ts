import { ApiController } from '../../controller/api-controller.ts'
import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import type { PriorityRange } from '../../controller/dispatcher.ts'
import { asRefusal } from '../refusals.ts'
import { AnswerEvent } from './answer-event.ts'
import { onlyOnce } from './idempotency.ts'
import { postRows } from './post-rows.ts'
import { PARTS } from './priorities.ts'
import type { RequestEvent } from './request-event.ts'

/** The server's controller, which puts a write in one transaction from `load` on. */
export class RestController extends ApiController {
  override aroundProcess(event: RequestEvent): Awaitable<unknown> {
    return orElse(
      () => this.process(event),
      (error) => Promise.reject(asRefusal(error)),
    )
  }

  override createResponseEvent(event: RequestEvent): AnswerEvent {
    return new AnswerEvent(event)
  }

  /** The process phase. A batch runs it for each of its requests, inside its own transaction. */
  process(event: RequestEvent): Awaitable<unknown> {
    const { exchange, route } = event
    if (!route.operation.writes) {
      const done = this.dispatcher.dispatch(route.operation.processEvent, event)
      // A batch limits its own transaction, and must not be given up on while that commits.
      return route.operation.name === 'batch' ? done : exchange.inTime(done)
    }
    return andThen(exchange.inTime(this.#dispatch(event, PARTS.beforeTransaction)), () => {
      if (event.isPropagationStopped()) return
      const { input } = event
      const attempt = () => {
        Object.assign(event, {
          input,
          previous: undefined,
          outcome: { status: 200, headers: {} },
          soundRefs: undefined,
        })
        return onlyOnce(event.setResponse(undefined), () => this.#write(event))
      }
      return exchange.write(attempt, !exchange.service.isExtended)
    })
  }

  /** The response phase, for a request of a batch. */
  respond(event: RequestEvent): Awaitable<AnswerEvent> {
    return this.dispatcher.dispatch(event.route.operation.responseEvent, this.createResponseEvent(event))
  }

  async #write(event: RequestEvent): Promise<unknown> {
    if (event.route.operation.name !== 'post' || !Array.isArray(event.input)) {
      return this.#dispatch(event, PARTS.inTransaction)
    }
    await postRows(event, event.input, (row, part) => this.#dispatch(row, part))
    return this.#dispatch(event, PARTS.afterRows)
  }

  #dispatch(event: RequestEvent, part: PriorityRange): Awaitable<unknown> {
    return this.dispatcher.dispatchRange(event.route.operation.processEvent, event, part)
  }
}
