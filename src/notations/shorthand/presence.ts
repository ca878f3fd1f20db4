import { createSchema, withDescription } from '../../schema/create.ts'
import type { Schema } from '../../schema/tree.ts'

// In the shorthand a named key is always in the result, so what may be missing has a default.

/** The schema without its default, for a value that is present. */
export function present(schema: Schema): Schema {
  return schema.kind === 'default' ? withDescription(schema.inner, schema.description) : schema
}

/** Gives null for a missing value. `inner` must take null. */
export function nullIfMissing(inner: Schema): Schema {
  return createSchema({ kind: 'default', inner, value: null })
}

/** Makes a schema nullable. A missing value becomes null, unless the schema has a default that is not empty. */
export function orNull(schema: Schema): Schema {
  const inner = present(schema)
  const nullable = inner.kind === 'nullable' ? inner : createSchema({ kind: 'nullable', inner })
  const value = schema.kind === 'default' && !schema.nullIsMissing ? schema.value : null
  return createSchema({ kind: 'default', inner: nullable, value })
}

/** A list that is empty where it is missing, null or `{}`, unless it must be `filled`. */
export function collection(item: Schema, { filled = false, unique = false }): Schema {
  const list = { kind: 'list', items: present(item), unique: unique || undefined } as const
  if (filled) return createSchema({ ...list, min: 1 })
  const inner = createSchema({ ...list, emptyMap: true })
  return createSchema({ kind: 'default', inner, value: Object.freeze([]), nullIsMissing: true })
}

/** Any of the options. The first that may be missing says what a missing value becomes. */
export function anyOption(options: readonly Schema[]): Schema {
  const [first] = options
  if (first && options.length === 1) return first
  const inner = createSchema({ kind: 'union', options: options.map(present) })
  const fallback = options.find((option) => option.kind === 'default')
  return fallback ? createSchema({ ...fallback, inner, description: undefined }) : inner
}
