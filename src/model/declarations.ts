import { Properties, shorthand } from '../notations/shorthand/shorthand.ts'
import { splitKey } from '../notations/shorthand/syntax.ts'
import { type Path, SchemaError, schemaError } from '../schema/issues.ts'
import { custom, datetime, int } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'
import { isSchema } from '../schema/validate.ts'
import type { ResourceDefinition } from './definition.ts'
import { bareSchema } from './field.ts'
import type { Place } from './place.ts'

export const DEFAULT_KEY = 'id'
export const TIMESTAMPS = { createdAt: 'created', updatedAt: 'updated' } as const

/** A field as the file writes it. */
export interface DeclaredField {
  readonly schema: Schema
  readonly place: Place
  /** What a `ref` names: `resource`, or `resource.field`. */
  readonly target?: string | undefined
}

/** A resource whose fields are read, while those that it refers to may not be yet. */
export interface Declaration {
  readonly definition: ResourceDefinition
  readonly place: Place
  readonly fields: ReadonlyMap<string, DeclaredField>
  /** The file declares no key field, and so gets the default one. */
  readonly impliesKey: boolean
  readonly key: readonly string[]
}

const REF = /^ref\s*\((.*)\)$/s

/** The type of a `ref` is that of its target field, so a placeholder is used until all fields are known. */
function readShorthand(written: unknown, targets: Map<unknown, string>): Schema {
  const ref = (text: string, { path }: { path: Path }) => {
    const target = REF.exec(text)?.[1]?.trim()
    if (target === undefined) return undefined
    if (path.length !== 1) throw schemaError(NESTED_REF.message, NESTED_REF.hint)
    targets.set(path[0], target)
    return custom('a key', () => true)
  }
  return shorthand(written, { unknownKeys: 'reject', properties: Properties.defaults().add(ref) })
}

const NESTED_REF = {
  message: 'A ref must be a whole field, not a part of one.',
  hint: 'For a list of rows, use links.',
}

function readFields(
  written: ResourceDefinition['fields'],
  place: Place,
): Map<string, DeclaredField> | undefined {
  const targets = new Map<unknown, string>()
  let schema: Schema
  try {
    schema = isSchema(written) ? written : readShorthand(written, targets)
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error
    for (const { path, message, hint } of error.issues) place.at(...path).fault(message, hint)
    return undefined
  }
  if (schema.kind !== 'struct' || schema.rest) {
    return place.fault(
      'Expected fields that each have a name.',
      'Write a map of names and types, or a struct.',
    )
  }
  const writtenKeys = new Map(Object.keys(written).map((key) => [splitKey(key).name, key]))
  const fields = new Map<string, DeclaredField>()
  for (const [name, field] of Object.entries(schema.fields)) {
    const key = isSchema(written) ? name : (writtenKeys.get(name) ?? name)
    const target = targets.get(key)
    if (target !== undefined && bareSchema(field).kind !== 'custom') {
      return place.at(key).fault(NESTED_REF.message, NESTED_REF.hint)
    }
    fields.set(name, { schema: field, place: place.at(key), target })
  }
  return fields
}

/** Reads a resource's fields, and adds those that it implies. Undefined where they have a fault. */
export function declare(definition: ResourceDefinition, place: Place): Declaration | undefined {
  const written = readFields(definition.fields, place.at('fields'))
  if (!written) return undefined
  const key = [definition.key ?? DEFAULT_KEY].flat()
  const impliesKey = key.length === 1 && key[0] === DEFAULT_KEY && !written.has(DEFAULT_KEY)
  const fields = new Map(impliesKey ? [[DEFAULT_KEY, { schema: int(), place }], ...written] : written)
  for (const name of definition.timestamps ? Object.keys(TIMESTAMPS) : []) {
    if (!fields.has(name)) fields.set(name, { schema: datetime(), place: place.at('timestamps') })
  }
  return { definition, place, fields, impliesKey, key }
}
