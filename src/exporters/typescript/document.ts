import { type SchemaSource, schemaOf } from '../../notations/source.ts'
import type { Schema } from '../../schema/tree.ts'
import { type ExportOptions, Losses, type Side } from '../losses.ts'
import { comment, commentLines } from './syntax.ts'
import { TypeScriptWriter } from './writer.ts'

/** Options of `toTypeScript`. */
export interface TypeScriptOptions extends ExportOptions {
  /** The name of the type: `Root` by default. */
  readonly name?: string
  /** `input`, the default, describes the data that the schema takes; `output`, the value that it gives. */
  readonly side?: Side
}

function writeModule(options: TypeScriptOptions, define: (writer: TypeScriptWriter) => void): string {
  const losses = new Losses(options)
  const writer = new TypeScriptWriter(options.side ?? 'input', losses)
  define(writer)
  const declarations = writer.declarations()
  return [...declarations, comment([...losses.lines].flatMap(commentLines), '/*')].filter(Boolean).join('\n')
}

/** Writes a module that exports the type of a schema first, and then those that it refers to. */
export function toTypeScript(schema: SchemaSource, options: TypeScriptOptions = {}): string {
  return writeModule(options, ({ definitions }) =>
    definitions.add(options.name ?? 'Root', schemaOf(schema), []),
  )
}

/** One module with a type for each schema. */
export function namedToTypeScript(
  schemas: ReadonlyMap<string, Schema>,
  options: TypeScriptOptions = {},
): string {
  return writeModule(options, ({ definitions }) => {
    for (const [name, schema] of schemas) definitions.add(name, schema, [name])
  })
}
