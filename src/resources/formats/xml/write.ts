import { isMap } from '../../../formats/document.ts'
import { escapeInJson, writeJson } from '../../../formats/json/write.ts'
import { plainData } from '../../../formats/plain.ts'
import { fromText } from '../../../schema/from-text.ts'
import type { Schema } from '../../../schema/tree.ts'
import { schemaAt, soleCore } from './schemas.ts'

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
const XSI = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

/** Names that every edition of XML takes. None has a colon, so no data can enter a namespace such as XHTML's. */
const NAME = /^(?!xml)[a-z_À-ÖØ-öø-ÿ][\wÀ-ÖØ-öø-ÿ.-]{0,999}$/i
/** XML 1.0 has no way to write these, not even as a reference. */
const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

/** Deeper data is written as JSON. Common parsers refuse deep documents, and the indentation adds up. */
const MAX_DEPTH = 16

const reference = (character: string) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`
const asText = (text: string) => text.replace(/[&<>\r\u0085\u2028]/g, reference)
const asAttribute = (text: string) => text.replace(/[&<>"\t\n\r\u0085\u2028]/g, reference)

/** The attributes of an element, and what stands between its tags. */
type Content = [attributes: string, inner: string]

function asJson(value: unknown): Content {
  return [' _type="json"', asText(escapeInJson(writeJson(value), /[\ufffe\uffff]/g))]
}

/** The type is stated only where the schema would not give it back. */
function scalar(value: unknown, schema: Schema): Content {
  const text = String(value)
  if (UNWRITABLE.test(text)) return asJson(value)
  const isImplied = soleCore(schema) !== undefined && fromText(schema, text, { json: false }) === value
  return [isImplied ? '' : ` _type="${typeof value === 'bigint' ? 'number' : typeof value}"`, asText(text)]
}

function contentOf(value: unknown, schema: Schema, indent: string, levels: number): Content {
  if (value === null) return [' xsi:nil="true"', '']
  if (typeof value !== 'object') return scalar(value, schema)
  const isList = !isMap(value)
  const entries = Object.entries(value)
  if (entries.length === 0) return [` _type="${isList ? 'list' : 'map'}"`, '']
  if (levels <= 1 || entries.some(([key]) => UNWRITABLE.test(key))) return asJson(value)
  const inner = `${indent}  `
  const children = entries.map(([key, item]) =>
    element(isList ? 'item' : key, contentOf(item, schemaAt(schema, isList ? 0 : key), inner, levels - 1)),
  )
  const kind = soleCore(schema)?.kind
  const isImplied = kind === 'struct' || kind === 'dict' || kind === 'json'
  return [isList ? ' _type="list"' : isImplied ? '' : ' _type="map"', inner + children.join(inner) + indent]
}

function element(key: string, [attributes, inner]: Content): string {
  const [name, given] = NAME.test(key) ? [key, ''] : ['entry', ` _key="${asAttribute(key)}"`]
  return `<${name}${given}${attributes}${inner === '' ? '/>' : `>${inner}</${name}>`}`
}

/** A document that `readElement` gives back equal with the same schema, and within the same limit of depth. */
export function writeXml(root: string, value: unknown, schema: Schema, maxDepth: number): string {
  const [attributes, inner] = contentOf(plainData(value), schema, '\n', Math.min(maxDepth, MAX_DEPTH))
  const needsXsi = attributes.includes('xsi:') || inner.includes(' xsi:nil=')
  return `${DECLARATION}${element(NAME.test(root) ? root : 'list', [(needsXsi ? XSI : '') + attributes, inner])}\n`
}
