import { mayBeAbsent } from '../presence.ts'
import type { Element, RecordContent } from './model.ts'

const MAX_STEPS = 4

/**
 * Text may be written as an attribute. So may an empty list of maps, since an empty element would be read as
 * an incomplete item.
 */
export function mayBeAttribute({ name, content, required, repeats, schema }: Element): boolean {
  if (name === '_key' || name === 'xmlns') return false
  if (content.kind === 'text' || content.kind === 'anything') return true
  return repeats !== undefined && !required && !mayBeAbsent(schema, 'input')
}

/** Whether `xsd:all` can hold the children: it allows no wildcard and no repeats. */
export const takesAll = ({ open, children }: RecordContent) =>
  !open && children.every(({ repeats }) => !repeats)

/**
 * The field of an `xsd:key` that makes a child required. A key is the one way to ask for "an element or an
 * attribute", or for an element among wildcards. It can only point at text: the child's own, or some inside it.
 */
export function keyField(
  record: RecordContent,
  child: Element,
  globals: ReadonlyMap<string, Element>,
): string | undefined {
  const find = (parent: RecordContent, element: Element, steps: readonly string[]): string | undefined => {
    const { name, content, nillable } = (parent.open && globals.get(element.name)) || element
    if (!element.required || element.repeats || nillable || steps.length >= MAX_STEPS) return undefined
    if (content.kind === 'text') {
      const spellings = mayBeAttribute(element) ? [name, `@${name}`] : [name]
      return spellings.map((last) => [...steps, last].join('/')).join('|')
    }
    if (content.kind !== 'record') return undefined
    for (const inner of content.children) {
      const field = find(content, inner, [...steps, name])
      if (field) return field
    }
    return undefined
  }
  return child.content.kind !== 'text' && takesAll(record) ? undefined : find(record, child, [])
}
