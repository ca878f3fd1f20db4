import { ConfigError, type ConfigIssue, describeIssue } from '../config/issue.ts'
import { type Layer, Layers } from '../config/layers.ts'
import { readLayers } from '../config/read.ts'
import { formatOfName } from '../formats/detect.ts'
import { isMap } from '../formats/document.ts'
import { isBuilt, treeOf } from '../notations/built.ts'
import { isMetaYaml } from '../notations/metayaml/definition.ts'
import { shorthand } from '../notations/shorthand/shorthand.ts'
import { SchemaError, schemaError } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { CommandFailure } from './failure.ts'

export type Notation = 'shorthand' | 'metayaml' | 'module'

const NOT_A_SCHEMA =
  'The schema looks like an API file. Check that without --schema, or else give --notation shorthand.'

export const isModule = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file)

export function isApiDefinition(data: unknown): boolean {
  if (!isMap(data) || !isMap(data.resources)) return false
  const hasFields = (resource: unknown) => isMap(resource) && isMap(resource.fields)
  return typeof data.database === 'string' || Object.values(data.resources).some(hasFields)
}

function isJsonSchema(definition: unknown): boolean {
  if (!isMap(definition)) return false
  return (
    /json-schema\.org/.test(`${definition.$schema}`) ||
    (definition.type === 'object' && isMap(definition.properties))
  )
}

async function toSchema(definition: unknown, notation: Notation | undefined): Promise<Schema> {
  if (isBuilt(definition)) return treeOf(definition)
  if (notation === 'metayaml' || (notation !== 'shorthand' && isMetaYaml(definition))) {
    const { MetaYaml } = await import('../notations/metayaml/meta-yaml.ts')
    return new MetaYaml(definition, true).toSchema()
  }
  if (definition === null)
    throw schemaError('The schema is empty.', 'Write a key and its type, such as port: int.')
  if (notation !== 'shorthand' && isJsonSchema(definition)) {
    throw schemaError(
      'This is JSON Schema, which Kairos writes but does not read.',
      'Use the shorthand, MetaYaml or a module.',
    )
  }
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

export async function schemaOf(definition: Layers, notation?: Notation): Promise<Schema> {
  try {
    return await toSchema(definition.data, notation)
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error
    // Faults that take an API file's values for types would quote its secrets.
    if (!notation && isApiDefinition(definition.data)) throw new CommandFailure(NOT_A_SCHEMA)
    throw new ConfigError(definition.locate(error.issues))
  }
}

/** The schema in a file of any format and notation, or in a module. */
export async function loadSchema(file: string, notation?: Notation): Promise<Schema> {
  return schemaOf(await readDefinition(file, notation), notation)
}
