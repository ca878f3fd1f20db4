import type { AliasEvent, Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml'
import type { Budget } from '../budget.ts'
import { faultAt, tooDeep } from '../error.ts'
import { jsYaml } from '../library.ts'
import { positionAt } from '../position.ts'

export type NodeEvent = ScalarEvent | SequenceEvent | MappingEvent | AliasEvent

// The library's own constants, repeated so that naming them does not load it. The compiler compares them.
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

function hintFor(reason: string, line: string): string | undefined {
  if (/^ *\t/.test(line)) return 'Indent with spaces, not tabs.'
  if (line.includes('\u00a0')) return 'Use plain spaces; this line has a no-break space.'
  if (/[[{].*\$\{/.test(line)) return 'Inside [ ] or { }, put a value with ${…} in quotes.'
  if (/escape|hexadecimal/.test(reason)) return 'Use single quotes around text with backslashes.'
  if (/: +[@`%]/.test(line)) return 'Put a value that starts with @, ` or % in quotes.'
  if (/: [^\s"'[{].*: /.test(line)) return 'Put a value that holds ": " in quotes.'
  if (/indentation/.test(reason))
    return 'Line it up with its neighbours, and close any quote or bracket above.'
  return undefined
}

/**
 * The parser keeps every event, and has no limit on their number. It does compare `maxDepth` once for each
 * node, so a number that charges for being looked at can stop it before the memory is full.
 */
function metered(maxDepth: number, text: string, budget: Budget | undefined): number {
  if (!budget) return maxDepth
  const spot = { text, offset: 0 }
  const charge = () => {
    // A node may bring an empty key or value with it, which the parser adds unasked.
    budget.spend(2, spot)
    return maxDepth
  }
  return { valueOf: charge, toString: () => String(maxDepth) } as unknown as number
}

export function parseEvents(text: string, maxDepth: number, budget?: Budget): Event[] {
  const { parseEvents, YAMLException } = jsYaml()
  try {
    // The parser counts scalars and attempts at keys as levels. The exact limit is held when values are built.
    return parseEvents(text, { maxDepth: metered(maxDepth + 2, text, budget) })
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const offset = Math.min(error.mark?.position ?? 0, text.length)
    if (error.reason.includes('maxDepth')) throw tooDeep({ text, offset }, maxDepth)
    const lineStart = offset - positionAt(text, offset).column + 1
    const [line = ''] = text.slice(lineStart, lineStart + 200).split(/[\r\n]/)
    throw faultAt({ text, offset }, error.reason, { hint: hintFor(error.reason, line) })
  }
}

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
