import { Interpreter } from './interpreter.ts'
import { type Result, schemaError, ValidationError } from './issues.ts'
import type { Infer, Schema } from './tree.ts'
import { MAX_DEPTH } from './walk.ts'

/** Options of `validate`, `parse` and `compile`. */
export interface ValidateOptions {
  /** How many lists and maps may lie inside each other. 100 by default. */
  readonly maxDepth?: number
}

/** True for what a builder or a notation made, by this copy of Kairos or another. */
export function isSchema(value: unknown): value is Schema {
  return (value as Partial<Schema> | null | undefined)?.['~standard']?.vendor === 'kairos'
}

export function assertSchema(value: unknown, path: (string | number)[] = []): asserts value is Schema {
  if (isSchema(value)) return
  const hint =
    typeof value === 'function'
      ? 'Call the builder, as in string(), or wrap a function in lazy().'
      : 'Make one with a builder, such as string(), or with shorthand().'
  throw schemaError('Expected a schema.', hint, path)
}

export function depthLimit(options?: ValidateOptions): number {
  const maxDepth = options?.maxDepth ?? MAX_DEPTH
  if (typeof maxDepth === 'number' && maxDepth >= 0) return maxDepth
  throw schemaError('Expected a number, 0 or more.', undefined, ['maxDepth'])
}

/** Checks data and gives its value, or up to 100 issues. The data is never changed. */
export function validate<S extends Schema>(
  schema: S,
  data: unknown,
  options?: ValidateOptions,
): Result<Infer<S>> {
  assertSchema(schema)
  return new Interpreter(depthLimit(options)).run(schema, data)
}

/** Checks data and gives its value, or throws a `ValidationError`. */
export function parse<S extends Schema>(schema: S, data: unknown, options?: ValidateOptions): Infer<S> {
  const result = validate(schema, data, options)
  if (!result.ok) throw new ValidationError(result.issues)
  return result.value
}
