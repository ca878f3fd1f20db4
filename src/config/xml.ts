import type { Place, Placed } from '../formats/document.ts'
import { entriesOf, hasEntries, type OnOverwrite } from '../formats/xml/data.ts'
import { isBlank, type XmlNode } from '../formats/xml/parse.ts'
import { type ElementView, fromElement, type Reading } from '../schema/from-elements.ts'
import { coresOf } from '../schema/inspect.ts'
import type { Schema } from '../schema/tree.ts'

export const isMarkup = ({ name }: XmlNode) => /^(?:xmlns(?::|$)|xsi:)/.test(name)

export const isNil = ({ attributes }: XmlNode) =>
  attributes.some(({ name, text }) => name === 'xsi:nil' && (text === 'true' || text === '1'))

/** Leaves out namespace declarations, references to an XSD and white space between tags, which are not data. */
function contentOf(node: XmlNode): XmlNode {
  if (node.attributes.length === 0) return node
  const attributes = node.attributes.filter((attribute) => !isMarkup(attribute))
  return { ...node, attributes, text: attributes.length > 0 && isBlank(node.text) ? '' : node.text }
}

const VIEW: ElementView<XmlNode> = {
  text: (node) => (hasEntries(contentOf(node)) ? undefined : node.text),
  entries: (node) => entriesOf(contentOf(node)),
}

function placeOf(reading: Reading<XmlNode>, onOverwrite?: OnOverwrite): Place {
  const { element, children, overwritten = [], isUntyped, data } = reading
  for (const lost of overwritten) onOverwrite?.(lost, element, isUntyped)
  if (!children) return { start: element.textStart, key: element.start }
  const places = new Map<string, Place>()
  for (const [key, child] of children) {
    if (isNil(child.element) && !child.children?.size) Reflect.set(data as object, key, null)
    places.set(key, placeOf(child, onOverwrite))
  }
  return { start: element.start, children: places }
}

/** A single top-level element only wraps the data, unless the schema has a key of its name. */
function isWrapper(element: XmlNode, schema: Schema): boolean {
  const cores = coresOf(schema)
  if (element.key !== undefined || cores.every((core) => core.kind === 'json')) return false
  return !cores.some((core) => core.kind === 'struct' && Object.hasOwn(core.fields, element.name))
}

/** Converts one element to the data that a schema expects. */
export function elementAs(schema: Schema, element: XmlNode, onOverwrite?: OnOverwrite): Placed {
  const reading = fromElement(schema, element, VIEW)
  return { data: reading.data, place: placeOf(reading, onOverwrite) }
}

/** Converts XML to the data that a schema expects: text gets its type, and repeated elements become lists. */
export function xmlAs(schema: Schema, root: XmlNode, onOverwrite?: OnOverwrite): Placed {
  const [first, second] = root.children
  return elementAs(schema, first && !second && isWrapper(first, schema) ? first : root, onOverwrite)
}
