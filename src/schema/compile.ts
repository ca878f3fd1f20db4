import { bodyOf } from './generator/bodies.ts'
import { partsToGenerate } from './generator/plan.ts'
import { Program } from './generator/program.ts'
import { RUNTIME } from './generator/runtime.ts'
import { partsOf } from './inspect.ts'
import type { Result } from './issues.ts'
import type { Infer, Schema, SchemaNode } from './tree.ts'
import { assertSchema, depthLimit, Interpreter, type ValidateOptions } from './validate.ts'
import { FAILED } from './walk.ts'

type Validator = (data: unknown) => Result
type Checks = Map<SchemaNode, (value: unknown, room: number) => unknown>

/** Past this, generated code could run out of stack, which only the interpreter turns into an issue. */
const MAX_GENERATED_DEPTH = 500

/** Interprets only what generated code refuses or does not cover. */
class Explainer extends Interpreter {
  private readonly checks: Checks

  constructor(maxDepth: number, checks: Checks) {
    super(maxDepth)
    this.checks = checks
  }

  override checkAt(key: string | number, schema: SchemaNode, value: unknown): unknown {
    const check = this.checks.get(schema)
    const result = check ? check(value, this.maxDepth - this.path.length - 1) : FAILED
    return result === FAILED ? super.checkAt(key, schema, value) : result
  }
}

function generate(schema: Schema, maxDepth: number, interpreted: Validator): Validator {
  const parts = partsToGenerate(schema)
  const program = new Program(parts)
  const checks: Checks = new Map()
  const explain: Validator = (data) => new Explainer(maxDepth, checks).run(schema, data)
  const root = program.nameOf(schema)
  const code = `${parts.map((part) => `function ${program.nameOf(part)}(value, room) {\n${bodyOf(program, part)}\n}`).join('\n')}
  function validator(data) {
    for (const inheritedByAll in Object.prototype) return ${program.value(interpreted)}(data)
    const value = ${root ? `${root}(data, ${program.value(maxDepth)})` : 'FAILED'}
    return value === FAILED ? ${program.value(explain)}(data) : { ok: true, value }
  }
  return [validator, [${parts.map((part) => program.nameOf(part))}]]`
  const declarations = `'use strict'
  const { ${Object.keys(RUNTIME)} } = runtime
  const [${[...program.constants.values()]}] = constants`
  const link = new Function('runtime', 'constants', `${declarations}\n${code}`)
  const [validator, functions] = link(RUNTIME, [...program.constants.keys()])
  for (const [index, part] of parts.entries()) checks.set(part, functions[index])
  return validator
}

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
