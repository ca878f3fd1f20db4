import type { Bounds } from '../../schema/tree.ts'
import { type Tag, tag } from './markup.ts'
import type { Element } from './model.ts'

/** Each order of the required elements has to be spelled out: 24 orders for four. */
export const MAX_ORDERED = 4

export function occurs(min: number, max: number | undefined): Tag['attributes'] {
  return { minOccurs: min === 1 ? undefined : min, maxOccurs: max === 1 ? undefined : (max ?? 'unbounded') }
}

/** Elements of any name: none, or as many as the bounds say. */
export function wildcard(processContents: 'lax' | 'skip', { min = 0, max }: Bounds = {}): Tag {
  // Some validators refuse a schema with a count in the thousands.
  const most = max !== undefined && max <= 1000 ? max : undefined
  const least = min > 1 && min <= 1000 ? min : 0
  return tag('sequence', occurs(least ? 0 : 1, 1), [tag('any', { processContents, ...occurs(least, most) })])
}

/** Each of `required` in any order, with `others`, and repeats of those that have come, anywhere between. */
export function inAnyOrder(
  required: readonly Element[],
  others: readonly Tag[],
  write: (element: Element) => Tag,
): Tag {
  const from = (seen: readonly Element[]): Tag[] => {
    const free = [...others, ...seen.filter(({ repeats }) => repeats).map(write)]
    const next = required
      .filter((element) => !seen.includes(element))
      .map((element) => tag('sequence', {}, [write(element), ...from([...seen, element])]))
    return [
      ...(free.length > 0 ? [tag('choice', occurs(0, undefined), free)] : []),
      ...(next.length > 1 ? [tag('choice', {}, next)] : next),
    ]
  }
  return tag('sequence', {}, from([]))
}
