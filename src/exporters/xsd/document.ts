import { MetaYaml } from '../../notations/metayaml/meta-yaml.ts'
import { type SchemaSource, schemaOf } from '../../notations/source.ts'
import { coresOf } from '../../schema/inspect.ts'
import { quote, schemaError } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { Names } from '../definitions.ts'
import { type ExportOptions, Losses } from '../losses.ts'
import { ElementModel } from './elements.ts'
import { amongWildcards, globalElements } from './globals.ts'
import { annotation, isXmlName, tag, toXmlName, writeTag } from './markup.ts'
import { type Element, ITEM } from './model.ts'
import { XsdWriter } from './writer.ts'

/** Options of `toXsd`. */
export interface XsdOptions extends ExportOptions {
  /** The element that wraps a root of several keys: `root` by default. */
  readonly rootElement?: string
  /** False writes all on one line. */
  readonly indent?: boolean
  /** `lists` types the items of a prototype in full, by taking it only as repeated elements, never as a map. */
  readonly prototypes?: 'any' | 'lists'
}

const NAME_CLASH_NOTE =
  'Where elements of any name may stand, one that is named like a global element is checked as that element.'

function writeDocument(options: XsdOptions, rootsOf: (model: ElementModel) => Element[]): string {
  const losses = new Losses(options)
  const model = new ElementModel(losses, options.prototypes === 'lists')
  const roots = rootsOf(model)
  const loose = amongWildcards(model.collections.values())
  const hasNameClashes = loose.some(({ name }) => name !== ITEM)
  if (loose.length > 0) losses.warn({ path: [], message: NAME_CLASH_NOTE })
  const writer = new XsdWriter(globalElements([...roots, ...loose], losses), hasNameClashes, losses)
  const declarations = writer.declarations()
  const namespace = { 'xmlns:xsd': 'http://www.w3.org/2001/XMLSchema' }
  const schema = tag('schema', namespace, [...declarations, ...annotation(...losses.lines)])
  const margin = options.indent === false ? undefined : '\n'
  return `<?xml version="1.0" encoding="UTF-8"?>${margin ?? ''}${writeTag(schema, margin)}${margin ?? ''}`
}

/** The elements that a document can start with: a wrapper, or a key that can stand alone. */
function documentElements(model: ElementModel, schema: Schema, rootElement: string | undefined): Element[] {
  const wrapper = model.wrapper(rootElement ?? 'root', schema, [])
  const keys = wrapper.content.kind === 'record' ? wrapper.content.children : []
  const loose = amongWildcards(model.collections.values())
  const [only] = keys
  const isOnlyKey =
    only &&
    keys.length === 1 &&
    coresOf(schema).every((core) => core.kind !== 'struct' || Object.keys(core.fields).length === 1)
  if (isOnlyKey && (rootElement === only.name || (rootElement === undefined && !only.repeats))) return keys
  if (keys.some(({ name }) => name === rootElement)) {
    throw schemaError(
      `The root element ${quote(rootElement ?? '')} is also a key of the root.`,
      'Choose another name for the wrapper.',
    )
  }
  const required = keys.filter((key) => key.required)
  // If there are wildcards, another global element could be mistaken for a key of the same name.
  const alone =
    loose.length > 0 && !isOnlyKey ? [] : keys.filter((key) => required.every((other) => other === key))
  const name = rootElement ?? new Names([...keys, ...loose].map((element) => element.name)).take('root')
  return [{ ...wrapper, name }, ...alone.filter(({ repeats }) => (repeats?.min ?? 0) <= 1)]
}

/** Writes an XML Schema 1.0 for the XML that Kairos reads as the data of a schema. */
export function toXsd(schema: SchemaSource, options: XsdOptions = {}): string {
  const { rootElement } = options
  if (rootElement !== undefined && !isXmlName(rootElement)) {
    throw schemaError(
      `${quote(String(rootElement))} cannot name an element.`,
      'Start with a letter, and use no spaces or colons.',
    )
  }
  return writeDocument(options, (model) => documentElements(model, schemaOf(schema), rootElement))
}

/** One XSD with a global element for each schema. */
export function namedToXsd(schemas: ReadonlyMap<string, Schema>, options: XsdOptions = {}): string {
  const names = new Names()
  return writeDocument(options, (model) =>
    [...schemas].map(([name, schema]) => model.wrapper(names.take(toXmlName(name)), schema, [name])),
  )
}

/** `toXsd` under the name that it has in MetaYaml's PHP library. */
export class XsdGenerator {
  /** Takes a MetaYaml schema, as data or as a `MetaYaml`. */
  build(schema: unknown, indent = true): string {
    return toXsd(schema instanceof MetaYaml ? schema : new MetaYaml(schema), { indent })
  }
}
