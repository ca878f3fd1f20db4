import { nullable } from '../schema/builders.ts'
import { withDescription } from '../schema/create.ts'
import { type Core, unwrap } from '../schema/inspect.ts'
import type { Literal, Schema } from '../schema/tree.ts'
import type { Draft } from './draft.ts'
import { FIELD_TYPES, type FieldTypeName } from './field-types.ts'
import type { Field } from './model.ts'

type Typing = Pick<Field, 'type' | 'maxLength' | 'options' | 'precision' | 'scale'>

const MAX_EMAIL_LENGTH = 254

function typeOfOptions(values: readonly Literal[]): Typing {
  const options = values.filter((value) => value !== null)
  if (options.every((value) => typeof value === 'string')) return { type: 'enum', options }
  if (options.every(Number.isSafeInteger)) return { type: 'int' }
  if (options.every(Number.isFinite)) return { type: 'float' }
  return { type: options.every((value) => typeof value === 'boolean') ? 'bool' : 'json' }
}

const typeNameOf = (schema: Schema): FieldTypeName => typeOf(unwrap(schema).core).type

function typeOf(core: Core): Typing {
  switch (core.kind) {
    case 'string':
      if (core.format === 'email') return { type: 'string', maxLength: core.max ?? MAX_EMAIL_LENGTH }
      if (core.format && core.format !== 'url') return { type: core.format }
      return { type: 'string', maxLength: core.max }
    case 'decimal':
      return { type: 'decimal', precision: core.precision, scale: core.scale }
    case 'int':
    case 'float':
    case 'bool':
    case 'bigint':
      return { type: core.kind }
    case 'oneOf':
      return typeOfOptions(core.values)
    case 'union':
      return {
        type: core.options.every((option) => FIELD_TYPES[typeNameOf(option)].storage === 'text')
          ? 'string'
          : 'json',
      }
    case 'list':
      return { type: holdsScalars(core.items) ? 'list' : 'json' }
    default:
      return { type: 'json' }
  }
}

function holdsScalars(items: Schema): boolean {
  const { core } = unwrap(items)
  return core.kind === 'union'
    ? core.options.every(holdsScalars)
    : core.kind !== 'list' && typeOf(core).type !== 'json'
}

/** The schema of a value that is there, without the wrappers that say what a missing one means. */
export function bareSchema(schema: Schema): Schema {
  const isWrapper = schema.kind === 'optional' || schema.kind === 'default' || schema.kind === 'nullable'
  return isWrapper ? bareSchema(schema.inner) : schema
}

function isMarkedOptional(schema: Schema): boolean {
  if (schema.kind === 'default') return isMarkedOptional(schema.inner)
  return schema.kind === 'optional' || schema.kind === 'nullable'
}

/** Builds a field from its declared schema. For a `ref`, `value` is the schema of the target field. */
export function draftField(name: string, declared: Schema, value = bareSchema(declared)): Draft<Field> {
  const presence = unwrap(declared)
  const fallback = presence.default ?? undefined
  const isNullable = presence.nullable || (presence.optional && fallback === undefined)
  const typing = typeOf(unwrap(value).core)
  const schema = isNullable && !unwrap(value).nullable ? nullable(value) : value
  return {
    name,
    column: name,
    description: presence.description,
    ...typing,
    storage: FIELD_TYPES[typing.type].storage,
    schema: withDescription(schema, presence.description),
    nullable: isNullable,
    nullIsValue: typing.type === 'json' && isNullable && !isMarkedOptional(declared),
    default: fallback === undefined ? undefined : { value: fallback },
    hidden: false,
    readOnly: false,
  }
}
