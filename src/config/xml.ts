import type { Place, Placed } from '../formats/document.ts'
import {
  hasEntries,
  keyOf,
  lastOf,
  type OnOverwrite,
  placedMap,
  placedText,
  plainXml,
} from '../formats/xml/data.ts'
import { isBlank, type XmlNode } from '../formats/xml/parse.ts'
import { type Core, unwrap } from '../schema/inspect.ts'
import type { Schema } from '../schema/tree.ts'
import { typedText } from './typed-text.ts'
import { coresIn, fits, isLeaf, isMapCore, narrow, type Wanted, wantedBelow } from './wanted.ts'

const isMarkup = ({ name }: XmlNode) => /^(?:xmlns(?::|$)|xsi:)/.test(name)

const isNil = ({ attributes }: XmlNode) =>
  attributes.some(({ name, text }) => name === 'xsi:nil' && (text === 'true' || text === '1'))

/** Namespace declarations and pointers to an XSD are not data. */
function withoutMarkup(node: XmlNode): XmlNode {
  if (!node.attributes.some(isMarkup)) return node
  return { ...node, attributes: node.attributes.filter((attribute) => !isMarkup(attribute)) }
}

const takesList = (core: Core) =>
  core.kind === 'list' || (core.kind === 'dict' && (core.lists === 'keep' || core.lists === 'asMap'))

const names = (cores: readonly Core[], key: string) =>
  cores.some((core) => core.kind === 'struct' && Object.hasOwn(core.fields, key))

/** Reads elements as the types that a schema wants. */
class Reader {
  readonly #onOverwrite: OnOverwrite | undefined
  readonly #cores = new Map<Schema, Core[]>()

  constructor(onOverwrite?: OnOverwrite) {
    this.#onOverwrite = onOverwrite
  }

  #coresIn(wanted: Wanted): Core[] {
    const [only] = wanted
    if (!only || wanted.length > 1) return coresIn(wanted)
    const cores = this.#cores.get(only) ?? coresIn(wanted)
    this.#cores.set(only, cores)
    return cores
  }

  document(root: XmlNode, schema: Schema): Placed {
    const cores = coresIn([schema])
    const [only, second] = root.children
    const isWrapper = only && !second && only.key === undefined && !names(cores, only.name)
    if (!isWrapper && cores.some((core) => core.kind === 'list'))
      return this.#list(root.children, cores, root)
    if (!isWrapper || cores.every((core) => core.kind === 'json')) return this.#map(root, cores)
    const element = withoutMarkup(only)
    if (cores.every((core) => core.kind === 'list')) return this.#list(element.children, cores, only)
    return this.#entry([only], [schema]) ?? placedText(only, null)
  }

  /** The value of the elements that share one key. */
  #entry(nodes: readonly XmlNode[], wanted: Wanted): Placed | undefined {
    const cores = this.#coresIn(wanted)
    const [first, second] = nodes
    if (!first) return undefined
    if (second && cores.some(takesList)) return this.#list(nodes, cores, first)
    return this.#value(lastOf(nodes, this.#onOverwrite) ?? first, wanted)
  }

  #value(written: XmlNode, wanted: Wanted): Placed | undefined {
    if (isNil(written)) return placedText(written, null)
    const node = withoutMarkup(written)
    const cores = this.#coresIn(wanted)
    if (!hasEntries(node)) return this.#text(node, wanted, cores)
    if (cores.some(takesList)) {
      const items = this.#wrappedItems(node, cores)
      if (items || !cores.some(isMapCore)) return this.#list(items ?? [node], cores, node)
    }
    return cores.some(isMapCore) ? this.#map(node, cores) : plainXml(node, this.#onOverwrite)
  }

  /** The children of an element like `<hosts><host/><host/></hosts>`, unless they are the keys of a map. */
  #wrappedItems({ attributes, children }: XmlNode, cores: readonly Core[]): XmlNode[] | undefined {
    const name = children[0]?.name ?? ''
    if (attributes.length > 0 || children.some((child) => child.name !== name || child.key !== undefined))
      return
    const items = this.#coresIn(wantedBelow(cores.filter(takesList), 0))
    if (names(cores, name) || (cores.some((core) => core.kind === 'list') && names(items, name))) return
    const couldBeMap = [...cores, ...items].some((core) => core.kind === 'dict')
    return couldBeMap && children.length === 1 ? undefined : children
  }

  #text(node: XmlNode, wanted: Wanted, cores: readonly Core[]): Placed | undefined {
    if (isBlank(node.text)) return this.#blank(node, wanted, cores)
    if (!cores.some(isLeaf) && !node.text.trimStart().startsWith('${')) {
      if (cores.some(takesList)) return this.#list([node], cores, node)
      if (names(cores, '_value')) return this.#map(node, cores)
    }
    return placedText(node, typedText(cores, node.text))
  }

  /** An empty element is empty text, an empty list or an empty map where one is wanted, and else missing. */
  #blank(node: XmlNode, wanted: Wanted, cores: readonly Core[]): Placed | undefined {
    if (cores.some((core) => core.kind === 'string' && fits(core, node.text)))
      return placedText(node, node.text)
    if (cores.some((core) => core.kind === 'list')) return placedText(node, [])
    if (cores.some(isMapCore)) return placedText(node, {})
    const mustBeText =
      cores.some((core) => core.kind === 'string') && !wanted.some((one) => unwrap(one).optional)
    const isText = cores.length === 0 || cores.some((core) => core.kind === 'json' || fits(core, node.text))
    if (mustBeText || (isText && (node.isAttribute || node.text !== ''))) return placedText(node, node.text)
    return wanted.some((one) => unwrap(one).nullable) ? placedText(node, null) : undefined
  }

  #list(nodes: readonly XmlNode[], cores: readonly Core[], holder: XmlNode): Placed {
    const wanted = wantedBelow(cores.filter(takesList), 0)
    const data: unknown[] = []
    const children = new Map<string, Place>()
    for (const node of nodes) {
      // A list that holds itself would wrap one element without end.
      const isEndless = node === holder && this.#coresIn(wanted).some((core) => cores.includes(core))
      const item =
        (isEndless && nodes.length === 1 ? plainXml(node) : this.#value(node, wanted)) ??
        placedText(node, null)
      children.set(String(data.length), item.place)
      data.push(item.data)
    }
    return { data, place: { start: holder.start, children } }
  }

  #map(element: XmlNode, options: readonly Core[]): Placed {
    const cores = narrow(options, (key) => {
      const node = [...element.attributes, ...element.children].findLast((entry) => keyOf(entry) === key)
      return node && (hasEntries(node) ? node : node.text.trim())
    })
    const content = isBlank(element.text) && !names(cores, '_value') ? { ...element, text: '' } : element
    return placedMap(content, (key, nodes) => this.#entry(nodes, wantedBelow(cores, key)))
  }
}

/** XML as the data that a schema wants: text gets its type, and repeated elements become lists. */
export function xmlAs(schema: Schema, root: XmlNode, onOverwrite?: OnOverwrite): Placed {
  return new Reader(onOverwrite).document(root, schema)
}
