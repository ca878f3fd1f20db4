import { createSchema } from './create.ts'
import { formatPath, SchemaError, schemaError } from './issues.ts'
import {
  COUNT,
  checkArgument,
  checkOptions,
  FLAG,
  FUNCTION,
  listAndOptions,
  type MessageOptions,
  messageAndOptions,
  oneWordOf,
  TEXT,
} from './options.ts'
import type {
  Bounds,
  DefaultNode,
  Described,
  DictNode,
  Infer,
  InferInput,
  LazyNode,
  ListNode,
  NullableNode,
  OptionalNode,
  RefineNode,
  Schema,
  StructNode,
  Typed,
  UnionNode,
  UnknownKeys,
  Verdict,
} from './tree.ts'
import { assertSchema, isSchema, validate } from './validate.ts'
import { copyData, isMap } from './values.ts'

type Flatten<T> = { [Key in keyof T]: T[Key] } & {}
type OptionalKeys<T> = { [Key in keyof T]: undefined extends T[Key] ? Key : never }[keyof T]
type Shape<T, Mode> = Flatten<
  Omit<T, OptionalKeys<T>> &
    Partial<Pick<T, OptionalKeys<T>>> &
    (Mode extends 'keep' ? Record<string, unknown> : unknown)
>
type Union<S extends Schema> = UnionNode & Typed<Infer<S>, InferInput<S>>

export const UNKNOWN_KEYS = oneWordOf('reject', 'strip', 'keep')

/** A map with named keys. It rejects any other key, unless `unknownKeys` is `strip` or `keep`. */
export function struct<Fields extends Record<string, Schema>, Mode extends UnknownKeys = 'reject'>(
  fields: Fields,
  options: Described & { readonly unknownKeys?: Mode } = {},
): StructNode & { readonly fields: Readonly<Fields> } & Typed<
    Shape<{ -readonly [Key in keyof Fields]: Infer<Fields[Key]> }, Mode>,
    Shape<{ -readonly [Key in keyof Fields]: InferInput<Fields[Key]> }, Mode>
  > {
  if (!isMap(fields) || isSchema(fields)) {
    throw schemaError('Expected a map of schemas.', 'Write struct({ name: string() }).')
  }
  for (const [key, field] of Object.entries(fields)) assertSchema(field, [key])
  const { unknownKeys = 'reject', description } = checkOptions(options, { unknownKeys: UNKNOWN_KEYS })
  return createSchema({ kind: 'struct', fields: { ...fields }, unknownKeys, description })
}

/** A list. With `unique`, repeats are dropped. */
export function listOf<S extends Schema>(
  items: S,
  options: Described & Bounds & { readonly unique?: boolean } = {},
): ListNode & Typed<Infer<S>[], InferInput<S>[]> {
  assertSchema(items)
  return createSchema({
    kind: 'list',
    items,
    ...checkOptions(options, { min: COUNT, max: COUNT, unique: FLAG }),
  })
}

/** A map with any keys, whose values are all of one type. */
export function dict<S extends Schema>(
  values: S,
  options: Described & Bounds = {},
): DictNode & Typed<Record<string, Infer<S>>, Record<string, InferInput<S>>> {
  assertSchema(values)
  return createSchema({ kind: 'dict', values, ...checkOptions(options, { min: COUNT, max: COUNT }) })
}

/** The first of the listed schemas that fits: `union([int(), string()])`. */
export function union<S extends Schema>(schemas: readonly S[], options?: Described): Union<S>
export function union<List extends Schema[]>(...schemas: List): Union<List[number]>
export function union(...parameters: unknown[]): Schema {
  const [schemas, described] = listAndOptions(parameters)
  if (schemas.length === 0)
    throw schemaError('Expected a list of schemas.', 'Write union([int(), string()]).')
  const options = schemas.map((schema, index) => {
    assertSchema(schema, [index])
    return schema
  })
  return createSchema({ kind: 'union', options, ...described })
}

/** A value that may be missing. */
export function optional<S extends Schema>(
  inner: S,
  options: Described = {},
): OptionalNode & Typed<Infer<S> | undefined, InferInput<S> | undefined> {
  assertSchema(inner)
  return createSchema({ kind: 'optional', inner, ...checkOptions(options) })
}

/** A value that may be null. */
export function nullable<S extends Schema>(
  inner: S,
  options: Described = {},
): NullableNode & Typed<Infer<S> | null, InferInput<S> | null> {
  assertSchema(inner)
  return createSchema({ kind: 'nullable', inner, ...checkOptions(options) })
}

/** A value that is `value` where it is missing. The default must fit `inner`. */
export function withDefault<S extends Schema>(
  inner: S,
  value: NoInfer<InferInput<S>>,
  options: Described = {},
): DefaultNode & Typed<Exclude<Infer<S>, undefined>, InferInput<S> | undefined> {
  if (value === undefined) throw schemaError('The default is missing.', 'Give one, or use optional().')
  const result = validate(inner, value)
  if (!result.ok) {
    throw new SchemaError(
      result.issues.map((issue) => ({
        ...issue,
        path: [],
        code: 'invalid_schema',
        message: `The default does not fit${issue.path.length ? ` at ${formatPath(issue.path)}` : ''}. ${issue.message}`,
      })),
    )
  }
  const frozen = copyData(result.value, Object.freeze)
  return createSchema({ kind: 'default', inner, value: frozen, ...checkOptions(options) })
}

/** Adds your own check, which sees only values that fit `inner`, and returns true, false or a message. */
export function refine<S extends Schema>(
  inner: S,
  check: (value: Exclude<Infer<S>, undefined>) => Verdict,
  options: MessageOptions = {},
): RefineNode & Typed<Infer<S>, InferInput<S>> {
  assertSchema(inner)
  checkArgument('check', check, FUNCTION)
  return createSchema({
    kind: 'refine',
    inner,
    check: check as RefineNode['check'],
    ...messageAndOptions(options),
  })
}

/** A schema that is looked up on first use, so that it can contain itself. Exports call it by `name`. */
export function lazy<S extends Schema>(
  get: () => S,
  options: Described & { readonly name?: string } = {},
): LazyNode & Typed<Infer<S>, InferInput<S>> {
  checkArgument('get', get, FUNCTION)
  let target: Schema | undefined
  let resolving = false
  const resolve = (): Schema => {
    if (target) return target
    if (resolving) {
      throw schemaError(
        `${options.name ?? 'A lazy schema'} leads back to itself without reading any data.`,
        'Put the reference inside a map or a list.',
      )
    }
    resolving = true
    try {
      const schema = get()
      assertSchema(schema)
      resolveWithoutDescending(schema, new Set())
      target = schema
      return schema
    } finally {
      resolving = false
    }
  }
  return createSchema({ kind: 'lazy', resolve, ...checkOptions(options, { name: TEXT }) })
}

/** Resolves the lazy schemas that would check the same value, in order to detect a cycle. */
function resolveWithoutDescending(schema: Schema, seen: Set<Schema>): void {
  if (seen.has(schema)) return
  seen.add(schema)
  if (schema.kind === 'lazy') schema.resolve()
  else if (schema.kind === 'union')
    for (const option of schema.options) resolveWithoutDescending(option, seen)
  else if ('inner' in schema) resolveWithoutDescending(schema.inner, seen)
}
