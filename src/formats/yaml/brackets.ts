import type { Event } from 'js-yaml'
import { EVENT } from './events.ts'

// YAML wants a closing bracket indented more than its key, but most parsers do not, and people write it below
// the key. So such a text is parsed with those lines indented, and the offsets are then moved back.

const LINE = /([ \t]*(?:[-?:] +)*)([^\r\n]*)(?:\r\n?|\n|$)/g
const BLOCK_HEADER = /(?:^|\s)[|>][-+\d]{0,2}(?:\s+#.*|\s*)$/
const OFFSETS = ['start', 'valueStart', 'valueEnd', 'anchorStart', 'anchorEnd', 'tagStart', 'tagEnd']

/** Spaces to put at the start of a line. */
export interface Padding {
  readonly offset: number
  readonly width: number
}

/** For each line that starts with a closing bracket, enough padding to put it past every key above. */
export function bracketPaddings(text: string): Padding[] {
  const paddings: Padding[] = []
  let deepest = 0
  let previous = ''
  for (const { index, 1: indent = '', 2: content = '' } of text.matchAll(LINE)) {
    if (content === '') continue
    const isBracket = /^[\]}]/.test(content) && indent.trim() === ''
    // The first line of a block scalar sets its indentation, so that one must stay as it is.
    if (isBracket && !BLOCK_HEADER.test(previous.slice(-200)))
      paddings.push({ offset: index, width: deepest + 1 })
    if (!isBracket) deepest = Math.max(deepest, indent.length)
    previous = content
  }
  return paddings
}

/** A text with padding, which can tell where each of its offsets lies in the original. */
export class PaddedText {
  readonly text: string
  readonly #paddings: readonly Padding[]
  /** The offset in `text` at which each padding ends. */
  readonly #ends: number[] = []

  constructor(original: string, paddings: readonly Padding[]) {
    let text = ''
    let copied = 0
    for (const { offset, width } of paddings) {
      text += original.slice(copied, offset) + ' '.repeat(width)
      copied = offset
      this.#ends.push(text.length)
    }
    this.text = text + original.slice(copied)
    this.#paddings = paddings
  }

  originalOffset(offset: number): number {
    const index = this.#countBefore(offset) - 1
    const [padding, end] = [this.#paddings[index], this.#ends[index]]
    return padding && end !== undefined ? padding.offset + Math.max(0, offset - end) : offset
  }

  /** The paddings that the events of `text` show to lie outside every scalar. The others changed some text. */
  outsideScalars(events: readonly Event[]): Padding[] {
    const inside = new Set<Padding>()
    for (const event of events) {
      if (event.type !== EVENT.SCALAR) continue
      const [first, end] = [this.#countBefore(event.valueStart), this.#countBefore(event.valueEnd - 1)]
      for (const padding of this.#paddings.slice(first, end)) inside.add(padding)
    }
    return this.#paddings.filter((padding) => !inside.has(padding))
  }

  /** Changes the events of `text` so that they point into the original. */
  restore(events: Event[]): Event[] {
    for (const event of events) {
      for (const field of OFFSETS) {
        if (field in event) Reflect.set(event, field, this.originalOffset(Reflect.get(event, field)))
      }
    }
    return events
  }

  /** How many paddings start at or before an offset. */
  #countBefore(offset: number): number {
    let low = 0
    let high = this.#ends.length
    while (low < high) {
      const middle = (low + high) >> 1
      if ((this.#ends[middle] ?? 0) - (this.#paddings[middle]?.width ?? 0) <= offset) low = middle + 1
      else high = middle
    }
    return low
  }
}
