import { lazy } from '../../schema/builders.ts'
import { createSchema, withDescription } from '../../schema/create.ts'
import { hasCallbacks } from '../../schema/inspect.ts'
import { schemaError } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { copyData, isIntKey } from '../../schema/values.ts'
import { PHP_TYPES } from '../php-types.ts'
import { withFields } from './templates.ts'
import { anyOf, isCollectionType } from './types.ts'
import { AllowedValues, REMOVE, type Validation } from './validations.ts'

/** The settings of one node. */
export interface Settings {
  types: Map<string, Schema>
  readonly children: Map<string, { readonly settings: Settings }>
  readonly validations: Validation[]
  readonly postValidations: { readonly order: number; readonly validation: Validation }[]
  required: boolean
  prototype: boolean
  /** Undefined where there is no default. */
  default?: unknown
  description?: string
  /** The collection that the node was made from. It keeps bounds and checks, and gets the node's children. */
  template?: Schema
}

function runAll(validations: readonly Validation[], input: unknown): unknown {
  // In PHP a validation may change the array that it is given, because that is a copy.
  let value = copyData(input)
  for (const validation of validations) {
    value = typeof validation === 'function' ? validation(value) : validation.validate(value)
    if (value === REMOVE) return undefined
    if (value === undefined) {
      throw schemaError('A validation returned nothing.', 'Return the value, or REMOVE to drop its key.')
    }
  }
  return value
}

function transform(inner: Schema, validations: readonly Validation[], next?: Schema): Schema {
  return createSchema({ kind: 'transform', inner, run: (value: unknown) => runAll(validations, value), next })
}

/** A lone `AllowedValues` needs no callback, so exports can show its values. */
function asOneOf(types: Schema, [only, ...others]: readonly Validation[]): Schema | undefined {
  if (!(only instanceof AllowedValues) || only.constructor !== AllowedValues) return undefined
  if (others.length > 0 || hasCallbacks(types)) return undefined
  const values = only.values.filter((value) => validate(types, value).ok)
  return values.length > 0 ? createSchema({ kind: 'oneOf', values }) : undefined
}

class Lowering {
  readonly done = new Map<Settings, Schema>()

  /** Converts a node. One that contains itself refers to itself through a lazy schema. */
  node(settings: Settings): Schema {
    const known = this.done.get(settings)
    if (known) return known
    this.done.set(
      settings,
      lazy(() => schema),
    )
    const schema: Schema = withDescription(this.#withPresence(settings), settings.description)
    this.done.set(settings, schema)
    return schema
  }

  #withPresence(settings: Settings): Schema {
    const inner = this.#value(settings)
    if (settings.default !== undefined) {
      return createSchema({ kind: 'default', inner, value: settings.default, nullIsMissing: true })
    }
    return settings.required ? inner : createSchema({ kind: 'optional', inner, nullIsMissing: true })
  }

  #value(settings: Settings): Schema {
    const { types, validations } = settings
    const allowed = anyOf(types.values())
    const collection = this.#collection(settings)
    if (!collection) {
      if (validations.length === 0) return allowed
      return asOneOf(allowed, validations) ?? transform(allowed, [...validations])
    }
    const others = [...types].flatMap(([name, schema]) => (isCollectionType(name) ? [] : [schema]))
    const shape = anyOf([collection, ...others])
    if (validations.length > 0) return transform(allowed, [...validations], shape)
    return types.size > 0 && others.length === types.size ? allowed : shape
  }

  /** The schema of the node's children or entries, if it has any. */
  #collection({ children, template, prototype }: Settings): Schema | undefined {
    const fields = Object.fromEntries([...children].map(([name, child]) => [name, this.node(child.settings)]))
    const templated = template && withFields(template, fields)
    if (templated) return templated
    if (children.size === 0) return template ?? (prototype ? PHP_TYPES.array : undefined)
    const lists = [...children.keys()].some(isIntKey) ? 'asMap' : 'empty'
    const struct = createSchema({ kind: 'struct', fields, unknownKeys: 'reject', lists })
    return prototype ? createSchema({ kind: 'dict', values: struct, lists: 'keep' }) : struct
  }
}

/** The schema of a tree of nodes. The post-validations of all of them run last, in the order of adding. */
export function lower(root: Settings): Schema {
  const lowering = new Lowering()
  const schema = lowering.node(root)
  const added = [...lowering.done.keys()].flatMap((settings) => settings.postValidations)
  const last = added.sort((a, b) => a.order - b.order).map(({ validation }) => validation)
  return last.length > 0 ? withDescription(transform(schema, last), root.description) : schema
}
