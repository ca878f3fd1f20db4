import type { Result } from './issues.ts'
import type { Infer, Schema } from './tree.ts'
import { type ValidateOptions, validate } from './validate.ts'

/** Gives a function that does what `validate` does for this schema. */
export function compile<S extends Schema>(
  schema: S,
  options?: ValidateOptions,
): (data: unknown) => Result<Infer<S>> {
  return (data) => validate(schema, data, options)
}
