import { checkCustom, checkRefine, checkTransform } from './callbacks.ts'
import { checkDict, checkList, checkStruct } from './collections.ts'
import { Fault, type Result } from './issues.ts'
import { checkJson } from './json-values.ts'
import { checkLeaf } from './leaves.ts'
import type { SchemaNode } from './tree.ts'
import { checkUnion } from './unions.ts'
import { copyData } from './values.ts'
import { FAILED, TooDeep, Walk } from './walk.ts'

/** The validator: it hands each node to the check of its kind. Generated code must agree with it. */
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
        return this.once(schema, value, () => this.withCache(() => checkUnion(this, schema, value)))
      case 'refine':
        return this.once(schema, value, () => checkRefine(this, schema, value))
      case 'transform':
        return this.once(schema, value, () => checkTransform(this, schema, value))
      case 'custom':
        return this.once(schema, value, () => checkCustom(this, schema, value))
      default: {
        const result = checkLeaf(schema, value)
        return result instanceof Fault ? this.report(result) : result
      }
    }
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
