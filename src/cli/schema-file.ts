import { ConfigError, type ConfigIssue, describeIssue } from '../config/issue.ts'
import { type Layer, Layers } from '../config/layers.ts'
import { readLayers } from '../config/read.ts'
import { formatOfName } from '../formats/detect.ts'
import { isMap } from '../formats/document.ts'
import { isBuilt, treeOf } from '../notations/built.ts'
import { isMetaYaml } from '../notations/metayaml/definition.ts'
import { SchemaError, schemaError } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { CommandFailure } from './failure.ts'

export type Notation = 'json-schema' | 'shorthand' | 'metayaml' | 'module'

const NOT_A_SCHEMA =
  'The schema looks like an API file. Check that without --schema, or else give --notation shorthand.'

const MAY_BE_JSON_SCHEMA = 'If this is JSON Schema, give --notation json-schema.'
const MAY_BE_SHORTHAND = 'If this is shorthand, give --notation shorthand.'
const JSON_SCHEMA_KEYWORDS = [
  '$schema',
  '$id',
  '$ref',
  '$defs',
  'definitions',
  'properties',
  'additionalProperties',
  'items',
  'required',
  'enum',
  'allOf',
  'anyOf',
  'oneOf',
]

export const isModule = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file)

export function isApiDefinition(data: unknown): boolean {
  if (!isMap(data) || !isMap(data.resources)) return false
  const hasFields = (resource: unknown) => isMap(resource) && isMap(resource.fields)
  return typeof data.database === 'string' || Object.values(data.resources).some(hasFields)
}

export function isJsonSchema(definition: unknown): boolean {
  if (!isMap(definition)) return false
  const { $schema, type, properties, required } = definition
  if (typeof $schema === 'string' && $schema.includes('json-schema.org')) return true
  return type === 'object' && (isMap(properties) || Array.isArray(required))
}

/** The hint for a definition that is wrong in the notation that was guessed, and may be meant as another. */
function notationHint(definition: unknown): string | undefined {
  if (typeof definition === 'boolean') return MAY_BE_JSON_SCHEMA
  if (!isMap(definition) || isMetaYaml(definition)) return undefined
  if (isJsonSchema(definition)) return '$schema' in definition ? undefined : MAY_BE_SHORTHAND
  return JSON_SCHEMA_KEYWORDS.some((keyword) => keyword in definition) ? MAY_BE_JSON_SCHEMA : undefined
}

async function toSchema(definition: unknown, file: string, notation: Notation | undefined): Promise<Schema> {
  if (isBuilt(definition)) return treeOf(definition)
  if (
    notation === 'json-schema' ||
    (!['shorthand', 'metayaml'].includes(notation ?? '') && isJsonSchema(definition))
  ) {
    const { fromJsonSchema } = await import('../json-schema/index.ts')
    return fromJsonSchema(definition as object, { file })
  }
  if (notation === 'metayaml' || (notation !== 'shorthand' && isMetaYaml(definition))) {
    const { MetaYaml } = await import('../notations/metayaml/meta-yaml.ts')
    return new MetaYaml(definition, true).toSchema()
  }
  if (definition === null)
    throw schemaError('The schema is empty.', 'Write a key and its type, such as port: int.')
  const { shorthand } = await import('../notations/shorthand/shorthand.ts')
  return shorthand(definition, { unknownKeys: 'reject' })
}

const onWarning = (warning: ConfigIssue) => console.error(`Warning: ${describeIssue(warning)}`)

/** Well-formed XML has one top-level element, so a MetaYaml schema of several keys may come in a wrapper. */
function withoutWrapper(layer: Layer): Layer {
  const [only, ...others] = isMap(layer.data) ? Object.entries(layer.data) : []
  if (!only || others.length > 0 || isMetaYaml(layer.data) || !isMetaYaml(only[1])) return layer
  const [name, data] = only
  return { ...layer, data, places: () => layer.places?.().children?.get(name) ?? { start: 0 } }
}

/** What a schema file holds, before it is read as any notation. */
export async function readDefinition(file: string, notation?: string): Promise<Layers> {
  if (notation === 'module' || isModule(file)) {
    const { importSchema } = await import('./schema-module.ts')
    return importSchema(file)
  }
  const layers = readLayers(file, undefined, { onWarning })
  // A schema's values are no secrets, though it may well have a key called password.
  return new Layers(formatOfName(file) === 'xml' ? layers.map(withoutWrapper) : layers, () => true)
}

export async function schemaOf(definition: Layers, file: string, notation?: Notation): Promise<Schema> {
  try {
    return await toSchema(definition.data, file, notation)
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error
    // The faults would quote an API file's values as unknown types, and those may be secrets.
    if (!notation && isApiDefinition(definition.data)) throw new CommandFailure(NOT_A_SCHEMA)
    const other = notation ? undefined : notationHint(definition.data)
    const issues = definition.locate(error.issues)
    const last = other && issues.pop()
    if (last) issues.push({ ...last, hint: [last.hint, other].filter(Boolean).join(' ') })
    throw new ConfigError(issues)
  }
}
