import { Event } from '../controller/event.ts'
import type { ProcessEvent } from '../controller/process-event.ts'

/** Carries a query to the listeners that may change it before it runs. */
export class QueryBuildingEvent<Query = unknown, Process extends ProcessEvent = ProcessEvent> extends Event {
  readonly #processEvent: Process
  #query: Query | undefined

  constructor(processEvent: Process) {
    super()
    this.#processEvent = processEvent
  }

  getProcessEvent(): Process {
    return this.#processEvent
  }

  getQuery(): Query {
    return this.#query as Query
  }

  setQuery(query: Query): this {
    this.#query = query
    return this
  }
}
