import type { Listener } from '../../controller/dispatcher.ts'
import type { Event } from '../../controller/event.ts'
import type { Logger } from '../../controller/logger.ts'
import type { Resource } from '../../model/model.ts'
import { guard } from '../access/guard.ts'
import { limitRate } from '../access/rate-limit.ts'
import { encode } from '../stages/encode.ts'
import { addHeaders } from '../stages/headers.ts'
import { problem } from '../stages/problem.ts'
import { RestController } from './controller.ts'
import { RestDispatcher } from './dispatcher.ts'
import type { Operation } from './operation.ts'
import { priorityOf, type Stage, stages } from './priorities.ts'

/** A change of listeners, which is made again for each operation that is added later. */
interface Change {
  readonly pattern: string
  apply(eventName: string): void
}

/** The dispatcher and the operations of one resource, or of the routes that belong to none. */
export class Endpoint {
  readonly resource: Resource | undefined
  readonly dispatcher = new RestDispatcher()
  readonly controller: RestController
  readonly operations = new Map<string, Operation>()
  readonly #builtIn: { eventName: string; stage: Stage; listener: Listener<never> }[] = []
  readonly #changes: Change[] = []
  readonly #listenedBeforeEncoding = new Set<string>()
  readonly #changed = new Set<Operation>()
  readonly #removed = new Set<string>()

  constructor(resource: Resource | undefined, logger: Logger) {
    this.resource = resource
    this.controller = new RestController(this.dispatcher, logger)
  }

  add(operation: Operation): void {
    const { name, processEvent, responseEvent, listeners } = operation
    this.operations.set(name, operation)
    this.dispatcher.addListener(processEvent, guard, Number.POSITIVE_INFINITY)
    if (listeners.authenticate) this.dispatcher.addListener(processEvent, limitRate, stages.authorize)
    this.addStages(processEvent, listeners)
    this.addStages(responseEvent, { problem: [problem], encode: [encode], headers: [addHeaders] })
    for (const change of this.#changes) this.#applyTo(operation, change)
  }

  addStages<E extends Event>(
    eventName: string,
    byStage: { readonly [Name in Stage]?: readonly Listener<E>[] },
  ): void {
    for (const [stage, listeners] of Object.entries(byStage) as [Stage, Listener<E>[]][]) {
      for (const listener of listeners) {
        this.dispatcher.addListener(eventName, listener, priorityOf(stage))
        this.#builtIn.push({ eventName, stage, listener })
      }
    }
  }

  on(pattern: string, listener: Listener<never>, priority?: number): void {
    const apply = (name: string) => {
      this.dispatcher.addListener(name, listener, priority)
      if (priority !== undefined && priority > stages.encode) this.#listenedBeforeEncoding.add(name)
    }
    this.#change({ pattern, apply })
  }

  off(pattern: string, target: Listener<never> | Stage): void {
    if (typeof target === 'string') priorityOf(target)
    const listenersIn = (name: string) =>
      typeof target === 'string'
        ? this.#builtIn.filter(({ eventName, stage }) => eventName === name && stage === target)
        : [{ listener: target }]
    const apply = (name: string) => {
      if (typeof target === 'string') this.#removed.add(`${name} ${target}`)
      for (const { listener } of listenersIn(name)) this.dispatcher.removeListener(name, listener)
    }
    this.#change({ pattern, apply })
  }

  /** Whether a user's listener gets to write the answer before Kairos does. */
  mayEncode({ responseEvent }: Operation): boolean {
    return this.#listenedBeforeEncoding.has(responseEvent) || !this.hasStage(responseEvent, 'encode')
  }

  /** Whether a user has ever added a listener to this operation's process event, or taken one off. */
  isChanged(operation: Operation): boolean {
    return this.#changed.has(operation)
  }

  /** False once a user has taken Kairos's listeners of this stage off. */
  hasStage(eventName: string, stage: Stage): boolean {
    return this.#removed.size === 0 || !this.#removed.has(`${eventName} ${stage}`)
  }

  #change(change: Change): void {
    if (!/^(?:process|response)_/.test(change.pattern)) {
      change.apply(change.pattern)
      return
    }
    this.#changes.push(change)
    for (const operation of this.operations.values()) this.#applyTo(operation, change)
  }

  #applyTo(operation: Operation, { pattern, apply }: Change): void {
    const { processEvent, responseEvent, listeners } = operation
    // A hook that turns callers away must not also shut the health check or the documentation.
    const isPublic = listeners.authenticate === undefined
    if (pattern === processEvent || (pattern === 'process_*' && !isPublic)) {
      apply(processEvent)
      this.#changed.add(operation)
    }
    if (pattern === responseEvent || pattern === 'response_*') apply(responseEvent)
  }
}
