import type { EventDispatcher } from './dispatcher.ts'
import { PROCESS_PREFIX, RESPONSE_PREFIX, withExecution } from './execution.ts'
import { type Logger, silentLogger } from './logger.ts'

/** Turns a request into a response by dispatching `process_<name>`, then `response_<name>`. */
export class ApiController extends withExecution(class {}) {
  protected readonly dispatcher: EventDispatcher
  protected readonly logger: Logger
  protected readonly processPrefix: string
  protected readonly responsePrefix: string

  constructor(
    dispatcher: EventDispatcher,
    logger: Logger = silentLogger,
    processPrefix = PROCESS_PREFIX,
    responsePrefix = RESPONSE_PREFIX,
  ) {
    super()
    this.dispatcher = dispatcher
    this.logger = logger
    this.processPrefix = processPrefix
    this.responsePrefix = responsePrefix
  }
}
