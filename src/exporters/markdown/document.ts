import { type SchemaSource, schemaOf } from '../../notations/source.ts'
import type { Schema } from '../../schema/tree.ts'
import { type ExportOptions, Losses } from '../losses.ts'
import { plain } from './syntax.ts'
import { MarkdownWriter } from './writer.ts'

/** Options of `toMarkdown`. */
export interface MarkdownOptions extends ExportOptions {
  /** The first heading: `Schema` by default. */
  readonly title?: string
}

function writePage(
  options: MarkdownOptions,
  root: Schema | undefined,
  named: ReadonlyMap<string, Schema>,
): string {
  const losses = new Losses(options)
  const writer = new MarkdownWriter(losses)
  const { title = 'Schema' } = options
  const top = root && writer.definitions.add(title, root, [])
  for (const [name, schema] of named) writer.definitions.add(name, schema, [name])
  const blocks = root ? [] : [`# ${plain(title)}`]
  for (const { name, schema, path } of writer.definitions) {
    blocks.push(`${name === top ? '#' : '##'} ${plain(name)}`, ...writer.section(schema, path))
  }
  const notes = [...losses.lines].map((line) => `- ${plain(line)}`)
  if (notes.length > 0) blocks.push('## Rules in code', notes.join('\n'))
  return `${blocks.join('\n\n')}\n`
}

/** Writes a reference page, with a row for each key and a section for each recursive part. */
export function toMarkdown(schema: SchemaSource, options: MarkdownOptions = {}): string {
  return writePage(options, schemaOf(schema), new Map())
}

/** One page with a section for each schema. */
export function namedToMarkdown(schemas: ReadonlyMap<string, Schema>, options: MarkdownOptions = {}): string {
  return writePage(options, undefined, schemas)
}
