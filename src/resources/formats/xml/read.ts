import { elementAs, isMarkup, isNil } from '../../../config/xml.ts'
import { type Path, type ReadOptions, setKey } from '../../../formats/document.ts'
import { FormatError, faultAt, tooDeep } from '../../../formats/error.ts'
import { readJson } from '../../../formats/json/read.ts'
import { entriesOf, keyOf } from '../../../formats/xml/data.ts'
import { isBlank, type XmlNode } from '../../../formats/xml/parse.ts'
import { fromText } from '../../../schema/from-text.ts'
import { unwrap, wantsDecimal } from '../../../schema/inspect.ts'
import { bool, float } from '../../../schema/leaf-builders.ts'
import type { Schema } from '../../../schema/tree.ts'
import { ANYTHING, schemaAt, soleCore } from './schemas.ts'

/** The document that is being read, and its limits. */
export interface XmlSource extends ReadOptions {
  readonly text: string
  readonly maxDepth: number
}

const BOOLEAN = bool()
const NUMBER = float()

const isData = (attribute: XmlNode) => attribute.name !== '_type' && !isMarkup(attribute)

export const statedType = ({ attributes }: XmlNode) => attributes.find(({ name }) => name === '_type')?.text

export const holdsEntries = ({ children, attributes }: XmlNode) =>
  children.length > 0 || attributes.some(isData)

/** Whether an element looks like `<tags><tag>…</tag></tags>`, rather than like one of the `items`. */
export function wrapsItems(node: XmlNode, items: Schema): boolean {
  const [first] = node.children
  if (!first) return !holdsEntries(node) && isBlank(node.text)
  const core = soleCore(items)
  const isField = core?.kind === 'struct' && Object.hasOwn(core.fields, keyOf(first))
  return !isField && node.children.every(({ name }) => name === first.name)
}

function readList(source: XmlSource, nodes: XmlNode[], schema: Schema, depth: number): unknown[] {
  const items = schemaAt(schema, 0)
  return nodes.map((node) => readElement(source, node, items, depth))
}

/** Repeated elements are always a list, so that none is lost where only one is wanted. */
function readEntry(source: XmlSource, nodes: XmlNode[], schema: Schema, depth: number): unknown {
  const [node, second] = nodes as [XmlNode, XmlNode?]
  const isItem =
    soleCore(schema)?.kind === 'list' &&
    !(isNil(node) || statedType(node) || wrapsItems(node, schemaAt(schema, 0)))
  return second || isItem ? readList(source, nodes, schema, depth) : readElement(source, node, schema, depth)
}

function readMap(source: XmlSource, node: XmlNode, schema: Schema, depth: number): unknown {
  const map = {}
  const text = isBlank(node.text) ? '' : node.text
  for (const [key, nodes] of entriesOf({ ...node, text, attributes: node.attributes.filter(isData) })) {
    setKey(map, key, readEntry(source, nodes, schemaAt(schema, key), depth + 1))
  }
  return map
}

function readEmbeddedJson(source: XmlSource, node: XmlNode, schema: Schema, depth: number): unknown {
  const { text, maxDepth, budget } = source
  try {
    const exact = (path: Path) => wantsDecimal(schema, path)
    return readJson(node.text, { maxDepth: maxDepth - depth + 1, budget, exact })
  } catch (error) {
    if (!(error instanceof FormatError)) throw error
    const spot = { text, offset: node.textStart }
    const { reason, code, limit, hint } = error
    throw limit === 'maxDepth' ? tooDeep(spot, maxDepth) : faultAt(spot, reason, { code, limit, hint })
  }
}

function readStated(source: XmlSource, node: XmlNode, schema: Schema, depth: number): unknown {
  const type = statedType(node)
  const fault = (reason: string, hint: string) => faultAt({ ...source, offset: node.start }, reason, { hint })
  if (type === 'map') return readMap(source, node, schema, depth)
  if (type === 'list' ? !isBlank(node.text) : holdsEntries(node)) {
    throw fault(
      'what this element holds does not fit its _type',
      'A list holds elements, and a value holds text.',
    )
  }
  if (type === 'list') return readList(source, node.children, schema, depth + 1)
  if (type === 'string') return node.text
  if (type === 'json') return readEmbeddedJson(source, node, schema, depth)
  if (type === 'number' || type === 'boolean') {
    const value = fromText(type === 'number' ? NUMBER : BOOLEAN, node.text)
    if (typeof value === 'string') throw fault(`this is not a ${type}`, 'Correct it, or remove _type.')
    return type === 'number' ? readEmbeddedJson(source, node, schema, depth) : value
  }
  throw fault('the _type is not known', 'Write string, number, boolean, list, map or json.')
}

function readText({ text }: XmlNode, schema: Schema): unknown {
  const kind = soleCore(schema)?.kind
  if (kind === 'list' && isBlank(text)) return []
  if ((kind === 'struct' || kind === 'dict') && isBlank(text)) return unwrap(schema).nullable ? null : {}
  return schema === ANYTHING ? text : fromText(schema, text, { json: false })
}

/** An element as the type that it states, or else as the one that `schema` wants. It is still to be validated. */
export function readElement(source: XmlSource, node: XmlNode, schema: Schema, depth = 1): unknown {
  if (isNil(node)) return null
  if (statedType(node) !== undefined) return readStated(source, node, schema, depth)
  if (!holdsEntries(node)) return readText(node, schema)
  const core = soleCore(schema)
  // Choosing among the options of a union is done as it is for a configuration file.
  if (!core) return elementAs(schema, node).data
  const isList = core.kind === 'list' && node.children.length > 0 && isBlank(node.text)
  return isList ? readList(source, node.children, schema, depth + 1) : readMap(source, node, schema, depth)
}
