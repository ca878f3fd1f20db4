import { ApiController } from '../../controller/api-controller.ts'
import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import type { PriorityRange } from '../../controller/dispatcher.ts'
import { asRefusal, isDuplicate } from '../refusals.ts'
import { AnswerEvent } from './answer-event.ts'
import { onlyOnce } from './idempotency.ts'
import { postRows } from './post-rows.ts'
import { PARTS } from './priorities.ts'
import type { RequestEvent } from './request-event.ts'

/** The server's controller, which puts a write in one transaction from `load` on. */
export class RestController extends ApiController {
  override aroundProcess(event: RequestEvent): Awaitable<unknown> {
    return orElse(
      () => andThen(this.process(event), () => event.afterCommit?.()),
      (error) => {
        event.outcome = { status: 200, headers: {} }
        return Promise.reject(asRefusal(error))
      },
    )
  }

  override createResponseEvent(event: RequestEvent): AnswerEvent {
    return new AnswerEvent(event)
  }

  /** The process phase. A batch runs it for each of its requests, inside its own transaction. */
  process(event: RequestEvent): Awaitable<unknown> {
    const { exchange, route } = event
    if (!route.operation.writes && !route.batch) {
      return exchange.inTime(this.dispatcher.dispatch(route.operation.processEvent, event))
    }
    const admitted = andThen(this.#dispatch(event, PARTS.beforeTransaction), () => exchange.dbCalls)
    return andThen(exchange.inTime(admitted), () => event.isPropagationStopped() || this.#transact(event))
  }

  /** The response phase, for a request of a batch. */
  respond(event: RequestEvent): Awaitable<AnswerEvent> {
    return this.dispatcher.dispatch(event.route.operation.responseEvent, this.createResponseEvent(event))
  }

  #transact(event: RequestEvent): Awaitable<unknown> {
    const { exchange, input } = event
    const write = () => andThen(this.#write(event), () => exchange.dbCalls)
    let attempts = 0
    const attempt = () => {
      if (attempts++ > 0) event.startOver(input)
      return onlyOnce(event, write)
    }
    // After a deadlock it can all run again, unless a user's listener may have done something outside.
    const isRepeatable = !exchange.service.isExtended && !exchange.transaction
    const run = () => exchange.write(attempt, isRepeatable)
    if (!isRepeatable || event.route.operation.name !== 'put') return run()
    // There is no row to lock before it is made, so the loser of a race to make it replaces it instead.
    return orElse(run, (error) => (isDuplicate(error) && !event.previous ? run() : Promise.reject(error)))
  }

  #write(event: RequestEvent): Awaitable<unknown> {
    if (event.route.operation.name !== 'post' || !Array.isArray(event.input)) {
      return this.#dispatch(event, PARTS.inTransaction)
    }
    const posted = postRows(event, event.input, (row, part) => this.#dispatch(row, part))
    return posted.then(() => this.#dispatch(event, PARTS.afterRows))
  }

  #dispatch(event: RequestEvent, part: PriorityRange): Awaitable<unknown> {
    return this.dispatcher.dispatchRange(event.route.operation.processEvent, event, part)
  }
}
