import type { EventDispatcher, Listener } from '../controller/dispatcher.ts'
import type { Resource } from '../model/model.ts'
import type { Operation } from './operation.ts'
import { isResponseStage, priorityOf, type Stage, stages } from './stages.ts'

/** Kairos's own listeners, by stage. Each takes the event of its stage's phase. */
export type StageListeners = { readonly [Name in Stage]?: readonly Listener<never>[] }

/** A listener for many operations, including the actions that hooks add later. */
export interface SharedListener {
  readonly stage: Stage
  readonly listener: Listener<never>
  /** That of the stage by default, where it runs before the operation's own listeners. */
  readonly priority?: number
  /** It stays when a user takes the stage off. */
  readonly permanent?: boolean
  /** Which operations get it. All do by default. */
  when?(operation: Operation, resource: Resource | undefined): boolean
}

/** A user's `on` or `off`, which is applied again to each operation that is added later. */
interface Change {
  readonly pattern: string
  apply(eventName: string): void
}

/** The operations and listeners of one resource, or of all the requests that belong to none. */
export class Endpoint {
  readonly resource: Resource | undefined
  readonly dispatcher: EventDispatcher
  readonly operations = new Map<string, Operation>()
  readonly #shared: readonly SharedListener[]
  readonly #builtIn: { eventName: string; stage: Stage; listener: Listener<never> }[] = []
  readonly #changes: Change[] = []
  readonly #listenedBeforeEncoding = new Set<string>()
  readonly #hooked = new Set<Operation>()
  readonly #removed = new Set<string>()

  constructor(
    resource: Resource | undefined,
    dispatcher: EventDispatcher,
    shared: readonly SharedListener[],
  ) {
    this.resource = resource
    this.dispatcher = dispatcher
    this.#shared = shared
  }

  add(operation: Operation, listeners: StageListeners): void {
    const eventOf = (stage: Stage) =>
      isResponseStage(stage) ? operation.responseEvent : operation.processEvent
    this.operations.set(operation.name, operation)
    for (const { stage, listener, priority = stages[stage], permanent, when } of this.#shared) {
      if (when?.(operation, this.resource) === false) continue
      if (permanent) this.dispatcher.addListener(eventOf(stage), listener, priority)
      else this.addBuiltIn(eventOf(stage), stage, listener, priority)
    }
    for (const stage of Object.keys(listeners) as Stage[]) {
      for (const listener of listeners[stage] ?? []) this.addBuiltIn(eventOf(stage), stage, listener)
    }
    for (const change of this.#changes) this.#applyTo(operation, change)
  }

  /** Adds one of Kairos's own listeners, which a user can take off by its stage. */
  addBuiltIn(
    eventName: string,
    stage: Stage,
    listener: Listener<never>,
    priority: number = stages[stage],
  ): void {
    this.dispatcher.addListener(eventName, listener, priority)
    this.#builtIn.push({ eventName, stage, listener })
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
  hasHooks(operation: Operation): boolean {
    return this.#hooked.has(operation)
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
    const { processEvent, responseEvent, isPublic } = operation
    // A hook that refuses callers must not also block the health check or the documentation.
    if (pattern === processEvent || (pattern === 'process_*' && !isPublic)) {
      apply(processEvent)
      this.#hooked.add(operation)
    }
    if (pattern === responseEvent || pattern === 'response_*') apply(responseEvent)
  }
}
