import { type Place, type Placed, setKey } from '../document.ts'
import { isBlank, type XmlNode } from './parse.ts'

/** Called when an element or an attribute is lost to a later one. `isUntyped` if the schema allows any value there. */
export type OnOverwrite = (lost: XmlNode, kept: XmlNode, isUntyped?: boolean) => void

export const keyOf = (node: XmlNode): string => node.key ?? node.name

export const hasEntries = (node: XmlNode): boolean => node.attributes.length + node.children.length > 0

const isEmpty = (node: XmlNode): boolean => node.text === '' && !hasEntries(node)

/** The attributes, the children and the text (as `_value`) of an element, grouped by key. */
export function entriesOf(element: XmlNode): Map<string, XmlNode[]> {
  const { attributes, children, text, textStart } = element
  const entries = new Map<string, XmlNode[]>()
  const add = (node: XmlNode) => {
    if (!entries.get(keyOf(node))?.push(node)) entries.set(keyOf(node), [node])
  }
  attributes.forEach(add)
  children.forEach(add)
  if (children.length > 0 ? !isBlank(text) : text !== '') {
    add({ name: '_value', key: undefined, start: textStart, text, textStart, attributes: [], children: [] })
  }
  return entries
}

/** Converts an element to data without a schema: every leaf is text, and empty elements are skipped. */
export function plainXml(element: XmlNode, onOverwrite?: OnOverwrite): Placed {
  const { start, text, textStart } = element
  if (!hasEntries(element)) return { data: text, place: { start: textStart, key: start } }
  const data: Record<string, unknown> = {}
  const children = new Map<string, Place>()
  for (const [key, nodes] of entriesOf(element)) {
    const filled = nodes.filter((node) => node.isAttribute || !isEmpty(node))
    const kept = filled.pop()
    if (!kept) continue
    for (const lost of filled) onOverwrite?.(lost, kept)
    const entry = plainXml(kept, onOverwrite)
    setKey(data, key, entry.data)
    children.set(key, entry.place)
  }
  return { data, place: { start, children } }
}
