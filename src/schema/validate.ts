import { checkCustom, checkRefine, checkTransform } from './callbacks.ts'
import { checkDict, checkJson, checkList, checkStruct } from './collections.ts'
import { Fault, type Result, schemaError, ValidationError } from './issues.ts'
import { checkLeaf } from './leaves.ts'
import type { Infer, Schema, SchemaNode } from './tree.ts'
import { checkUnion } from './unions.ts'
import { copyData } from './values.ts'
import { FAILED, MAX_DEPTH, TooDeep, Walk } from './walk.ts'

/** Options of `validate`, `parse` and `compile`. */
export interface ValidateOptions {
  /** How many lists and maps may lie inside each other. 100 by default. */
  readonly maxDepth?: number
}

export class Interpreter extends Walk {
  check(schema: SchemaNode, value: unknown): unknown {
    switch (schema.kind) {
      case 'struct':
        return checkStruct(this, schema, value)
      case 'dict':
        return checkDict(this, schema, value)
      case 'list':
        return checkList(this, schema, value)
      case 'json':
        return checkJson(this, schema, value)
      case 'nullable':
        return value === null ? null : this.check(schema.inner, value)
      case 'optional':
      case 'default':
        if (value !== undefined && !(value === null && schema.nullIsMissing))
          return this.check(schema.inner, value)
        return schema.kind === 'default' ? copyData(schema.value) : undefined
      case 'lazy':
        return this.check(schema.resolve(), value)
      case 'union':
      case 'refine':
      case 'transform':
      case 'custom':
        return this.checkOnce(schema, value)
      default: {
        const result = checkLeaf(schema, value)
        return result instanceof Fault ? this.report(result) : result
      }
    }
  }

  private checkOnce(schema: SchemaNode, value: unknown): unknown {
    return this.once(schema, value, () => {
      if (schema.kind === 'union') return this.remembering(() => checkUnion(this, schema, value))
      if (schema.kind === 'refine') return checkRefine(this, schema, value)
      if (schema.kind === 'transform') return checkTransform(this, schema, value)
      return schema.kind === 'custom' ? checkCustom(this, schema, value) : this.check(schema, value)
    })
  }

  run(schema: SchemaNode, data: unknown): Result {
    const { issues } = this
    try {
      const value = this.check(schema, data)
      return value === FAILED ? { ok: false, issues } : { ok: true, value }
    } catch (error) {
      // With a raised limit, the call stack can end before the limit does.
      const overflow =
        error instanceof RangeError && error.message.includes('call stack') && this.path.length > 0
      if (!(error instanceof TooDeep || overflow)) throw error
      this.issues = issues
      const message = `Nested more than ${this.path.length} levels deep.`
      this.report(
        new Fault('too_deep', message, 'Flatten the data, and see that it does not contain itself.'),
      )
      return { ok: false, issues }
    }
  }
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
