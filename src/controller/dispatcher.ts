import { type Awaitable, isPending } from './awaitable.ts'
import type { Event } from './event.ts'

type Handle<E> = (event: E, eventName: string, dispatcher: EventDispatcher) => unknown

/** A function, or an object with `handle`. A promise that it returns is waited for. */
export type Listener<E extends Event = Event> = Handle<E> | { handle: Handle<E> }

/** The priorities from `highest` down to, but without, `above`. */
export interface PriorityRange {
  readonly highest: number
  readonly above: number
}

interface Entry {
  readonly listener: Listener
  readonly priority: number
}

// Nothing compares with NaN, so this range also holds the priority -Infinity.
const EVERY_PRIORITY: PriorityRange = { highest: Number.POSITIVE_INFINITY, above: Number.NaN }

/** Calls the listeners of an event: higher priorities first, and ties in the order of adding. */
export class EventDispatcher {
  // A list is replaced, never changed, so a dispatch that is under way keeps the listeners it began with.
  readonly #entries = new Map<string, readonly Entry[]>()

  addListener<E extends Event>(name: string, listener: Listener<E>, priority = 0): this {
    if (typeof listener !== 'function' && typeof listener?.handle !== 'function') {
      throw new TypeError(`A listener of "${name}" must be a function, or an object with a handle method.`)
    }
    if (typeof priority !== 'number' || Number.isNaN(priority)) {
      throw new TypeError(`The priority of a listener of "${name}" must be a number.`)
    }
    const entries = this.#entries.get(name) ?? []
    const place = entries.findLastIndex((entry) => entry.priority >= priority) + 1
    this.#entries.set(name, entries.toSpliced(place, 0, { listener: listener as Listener, priority }))
    return this
  }

  removeListener<E extends Event>(name: string, listener: Listener<E>): this {
    const entries = this.#entries.get(name) ?? []
    this.#entries.set(
      name,
      entries.filter((entry) => entry.listener !== listener),
    )
    return this
  }

  /** Gives the event back. Await it: it is a promise once a listener has waited or thrown. */
  dispatch<E extends Event>(name: string, event: E): Awaitable<E> {
    return this.dispatchRange(name, event, EVERY_PRIORITY)
  }

  /**
   * Like `dispatch`, to a part of the listeners, so that a controller can wrap or repeat that part.
   * @internal
   */
  dispatchRange<E extends Event>(name: string, event: E, range: PriorityRange): Awaitable<E> {
    return this.#callFrom(0, this.#entries.get(name) ?? [], name, event, range)
  }

  #callFrom<E extends Event>(
    start: number,
    entries: readonly Entry[],
    name: string,
    event: E,
    range: PriorityRange,
  ): Awaitable<E> {
    try {
      for (let index = start; index < entries.length && !event.isPropagationStopped(); index++) {
        const { listener, priority } = entries[index] as Entry
        if (priority > range.highest || priority <= range.above) continue
        const result =
          typeof listener === 'function' ? listener(event, name, this) : listener.handle(event, name, this)
        if (isPending(result)) {
          return Promise.resolve(result).then(() => this.#callFrom(index + 1, entries, name, event, range))
        }
      }
      return event
    } catch (error) {
      return Promise.reject(error)
    }
  }
}
