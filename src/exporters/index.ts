export { type JsonSchemaOptions, toJsonSchema } from './json-schema/document.ts'
export type { JsonSchema } from './json-schema/keywords.ts'
export type { ExportOptions, ExportWarning } from './losses.ts'
export type { SchemaSource } from './source.ts'
