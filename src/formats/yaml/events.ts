import type { AliasEvent, Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml'

export type NodeEvent = ScalarEvent | SequenceEvent | MappingEvent | AliasEvent

// These repeat the library's constants, so that using them does not load it. The compiler checks that they
// match.
type Library = typeof import('js-yaml')
export const EVENT: Library['EVENT_ID'] = {
  DOCUMENT: 1,
  SEQUENCE: 2,
  MAPPING: 3,
  SCALAR: 4,
  ALIAS: 5,
  POP: 6,
}
export const STYLE: Library['SCALAR_STYLE'] = {
  PLAIN: 1,
  SINGLE_QUOTED: 2,
  DOUBLE_QUOTED: 3,
  LITERAL_BLOCK: 4,
  FOLDED_BLOCK: 5,
}
export const ABSENT = -1

/** Where a node begins, or `ABSENT` for a value that is left out. */
export function startOf(event: NodeEvent): number {
  if (event.type === EVENT.ALIAS) return event.anchorStart - 1
  if (event.type !== EVENT.SCALAR) return event.start
  const quoted = event.style === STYLE.SINGLE_QUOTED || event.style === STYLE.DOUBLE_QUOTED
  return quoted ? event.valueStart - 1 : event.valueStart
}

export function anchorOf(text: string, event: NodeEvent): string | undefined {
  return event.anchorStart === ABSENT ? undefined : text.slice(event.anchorStart, event.anchorEnd)
}

export function isMergeKey(event: NodeEvent, key: string): boolean {
  return key === '<<' && event.type === EVENT.SCALAR && event.style === STYLE.PLAIN
}

/** Walks the events of one document. */
export class Cursor {
  readonly #events: readonly Event[]
  index: number

  constructor(events: readonly Event[], index: number) {
    this.#events = events
    this.index = index
  }

  /** The next node of the open collection, or nothing once that closes. */
  next(): NodeEvent | undefined {
    const event = this.#events[this.index++]
    return event?.type === EVENT.POP || event?.type === EVENT.DOCUMENT ? undefined : event
  }
}
