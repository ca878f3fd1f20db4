import { keyOf } from '../../../formats/xml/data.ts'
import { decodeXml } from '../../../formats/xml/decode.ts'
import { isBlank, parseXml, type XmlNode } from '../../../formats/xml/parse.ts'
import type { Resource } from '../../../model/model.ts'
import { listOf, struct } from '../../../schema/builders.ts'
import { int } from '../../../schema/leaf-builders.ts'
import type { Schema } from '../../../schema/tree.ts'
import type { Format } from '../format.ts'
import { isHuge, readingLimits, tooManyRows } from '../limits.ts'
import { inputSchemaOf, isEnvelope, listedRows, shownParts } from '../shapes.ts'
import { holdsEntries, readElement, statedType, wrapsItems } from './read.ts'
import { ANYTHING, schemaAt } from './schemas.ts'
import { writeXml } from './write.ts'

const envelopeOf = (row: Schema) => struct({ data: listOf(row), total: int() })

/** The root may have any name, or be left out: `<title>Dune</title>` is a field. */
function rootOf(document: XmlNode, schema: Schema): XmlNode {
  const [first, second] = document.children as [XmlNode, XmlNode?]
  const isField = schemaAt(schema, keyOf(first)) !== ANYTHING && !holdsEntries(first) && !isBlank(first.text)
  return second || (isField && statedType(first) !== 'json') ? document : first
}

/** A `POST` may hold one row, rows in an element of any name, or a list as Kairos gives it. */
function postedSchema(root: XmlNode, resource: Resource, row: Schema): Schema {
  if (isEnvelope(resource, root.children.map(keyOf))) return envelopeOf(row)
  if (statedType(root)) return statedType(root) === 'list' ? listOf(row) : row
  const looksLikeRows =
    root.children.length > 0 ? root.children.every(holdsEntries) : root.name === resource.name
  return looksLikeRows && wrapsItems(root, row) ? listOf(row) : row
}

export const xml: Format = {
  mediaTypes: ['application/xml', 'text/xml'],
  contentType: 'application/xml; charset=utf-8',
  decode(bytes, { route, model, limits }, charset) {
    const source = { text: decodeXml(bytes, charset), ...readingLimits(limits) }
    const input = inputSchemaOf(route) ?? ANYTHING
    const root = rootOf(parseXml(source.text, source), input)
    const schema = route.operation.body === 'rows' ? postedSchema(root, model, input) : input
    if (schema !== input && schema.kind === 'list' && root.children.length > limits.postRows)
      throw tooManyRows(limits)
    return readElement(source, root, schema)
  },
  encode(body, event) {
    const isList = listedRows(body, event) !== undefined
    const downToFields = isList ? 4 : 2
    const depth = Math.min(event.limits.depth, isHuge(body) ? downToFields : Infinity)
    // No data can name a namespace or a style sheet. Should a browser find a page here anyway, nothing runs.
    event.outcome.headers['content-security-policy'] =
      "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    if (event.route.operation.custom) return writeXml('result', body, ANYTHING, depth)
    const row = struct(Object.fromEntries(shownParts(event)))
    return isList
      ? writeXml(event.model.name, body, envelopeOf(row), depth)
      : writeXml('item', body, row, depth)
  },
}
