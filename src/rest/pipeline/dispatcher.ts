import type { Awaitable } from '../../controller/awaitable.ts'
import { EventDispatcher } from '../../controller/dispatcher.ts'
import type { Event } from '../../controller/event.ts'
import { AnswerEvent } from './answer-event.ts'

/** The server's dispatcher, which gives up on a response phase that does not end. */
export class RestDispatcher extends EventDispatcher {
  override dispatch<E extends Event>(name: string, event: E): Awaitable<E> {
    const done = super.dispatch(name, event)
    return event instanceof AnswerEvent ? event.getProcessEvent().exchange.answerInTime(done) : done
  }
}
