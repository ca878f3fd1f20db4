import { Interpreter } from '../interpreter.ts'
import type { Result } from '../issues.ts'
import type { Schema, SchemaNode } from '../tree.ts'
import { FAILED } from '../walk.ts'
import { bodyOf } from './bodies.ts'
import { faultFinder } from './maps.ts'
import { partsToGenerate } from './plan.ts'
import { Program } from './program.ts'
import { RUNTIME } from './runtime.ts'

export type Validator = (data: unknown) => Result

/** The code for one part of a schema. */
interface Generated {
  readonly check: (value: unknown, depthLeft: number) => unknown
  readonly findFaults?: (value: unknown, depthLeft: number, walk: IssueFinder) => boolean
}

/** Finds the issues of a value. It interprets only the parts that generated code refuses or does not cover. */
class IssueFinder extends Interpreter {
  readonly #generated: ReadonlyMap<SchemaNode, Generated>

  constructor(maxDepth: number, generated: ReadonlyMap<SchemaNode, Generated>) {
    super(maxDepth)
    this.#generated = generated
  }

  override check(schema: SchemaNode, value: unknown): unknown {
    const findFaults = schema.kind === 'struct' ? this.#generated.get(schema)?.findFaults : undefined
    return findFaults?.(value, this.maxDepth - this.path.length, this) ? FAILED : super.check(schema, value)
  }

  override checkAt(key: string | number, schema: SchemaNode, value: unknown): unknown {
    const code = this.#generated.get(schema)
    const result = code ? code.check(value, this.maxDepth - this.path.length - 1) : FAILED
    return result === FAILED ? this.explainAt(key, schema, value) : result
  }

  explainAt(key: string | number, schema: SchemaNode, value: unknown): unknown {
    return super.checkAt(key, schema, value)
  }
}

/** Writes and loads the code for a schema. It throws an `EvalError` where that is forbidden. */
export function generate(schema: Schema, maxDepth: number, interpreted: Validator): Validator {
  const parts = partsToGenerate(schema)
  const program = new Program(parts)
  const generated = new Map<SchemaNode, Generated>()
  const explain: Validator = (data) => new IssueFinder(maxDepth, generated).run(schema, data)
  const functions = parts.map(
    (part) => `function ${program.nameOf(part)}(value, depthLeft) {\n${bodyOf(program, part)}\n}`,
  )
  const table = parts.map(
    (part) => `{ check: ${program.nameOf(part)}, findFaults: ${faultFinder(program, part)} }`,
  )
  const root = program.nameOf(schema)
  // A key that someone put on Object.prototype would seem to be in all data.
  const validator = `function validator(data) {
    for (const key in Object.prototype) return ${program.value(interpreted)}(data)
    const value = ${root ? `${root}(data, ${program.value(maxDepth)})` : 'FAILED'}
    return value === FAILED ? ${program.value(explain)}(data) : { ok: true, value }
  }`
  const code = `'use strict'
  const { ${Object.keys(RUNTIME)} } = runtime
  const [${[...program.constants.values()]}] = constants
  ${functions.join('\n')}
  return [${validator}, ${table.join(',\n')}]`
  const loaded = new Function('runtime', 'constants', code)(RUNTIME, [...program.constants.keys()])
  for (const [index, part] of parts.entries()) generated.set(part, loaded[index + 1])
  return loaded[0]
}
