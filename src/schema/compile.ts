import { generate, type Validator } from './generator/generate.ts'
import { partsOf } from './inspect.ts'
import { Interpreter } from './interpreter.ts'
import type { Result } from './issues.ts'
import type { Infer, Schema } from './tree.ts'
import { assertSchema, depthLimit, type ValidateOptions } from './validate.ts'

/**
 * With a higher limit, generated code could overflow the stack, and only the interpreter reports that as an
 * issue.
 */
const MAX_GENERATED_DEPTH = 500

let mayGenerate = true

function build(schema: Schema, maxDepth: number): Validator {
  const interpreted: Validator = (data) => new Interpreter(maxDepth).run(schema, data)
  if (!mayGenerate || maxDepth > MAX_GENERATED_DEPTH) return interpreted
  try {
    return generate(schema, maxDepth, interpreted)
  } catch (error) {
    if (!(error instanceof EvalError)) throw error
    mayGenerate = false
    return interpreted
  }
}

function holdsLazy(schema: Schema): boolean {
  const reached = new Set([schema])
  for (const next of reached) {
    if (next.kind === 'lazy') return true
    for (const part of partsOf(next)) reached.add(part)
  }
  return false
}

/** Gives a function with the results of `validate` and the speed of code written for this schema. */
export function compile<S extends Schema>(
  schema: S,
  options?: ValidateOptions,
): (data: unknown) => Result<Infer<S>> {
  assertSchema(schema)
  const maxDepth = depthLimit(options)
  if (!holdsLazy(schema)) return build(schema, maxDepth)
  // What a lazy schema refers to may not be defined yet.
  let validator: Validator | undefined
  return (data) => {
    validator ??= build(schema, maxDepth)
    return validator(data)
  }
}
