import { Fault, SchemaError, schemaError, ValidationError } from './issues.ts'
import type { CustomNode, RefineNode, TransformNode } from './tree.ts'
import { FAILED, type Walk } from './walk.ts'
import { wrongType } from './wording.ts'

/** Refuses a promise, which is truthy and would count as success. */
function refusePromise<T>(result: T): T {
  if (!(result instanceof Promise)) return result
  result.catch(() => {})
  throw schemaError('A callback of a schema returned a promise.', 'Do asynchronous checks after validating.')
}

export function checkRefine(walk: Walk, schema: RefineNode, input: unknown): unknown {
  const value = walk.check(schema.inner, input)
  if (value === FAILED || value === undefined) return value
  const verdict = refusePromise(schema.check(value))
  if (verdict && typeof verdict !== 'string') return value
  return walk.report(new Fault('custom', verdict || schema.message || 'This value is not allowed.'))
}

export function checkCustom(walk: Walk, schema: CustomNode, value: unknown): unknown {
  if (value === undefined) return walk.report(wrongType(schema, value))
  const verdict = refusePromise(schema.check(value))
  if (verdict && typeof verdict !== 'string') return value
  const message = verdict || schema.message
  return walk.report(message ? new Fault('custom', message) : wrongType(schema, value))
}

export function checkTransform(walk: Walk, schema: TransformNode, input: unknown): unknown {
  let value = walk.check(schema.inner, input)
  if (value === FAILED || value === undefined) return value
  try {
    value = refusePromise(schema.run(value))
  } catch (error) {
    if (error instanceof SchemaError) throw error
    if (error instanceof Fault) return walk.report(error)
    if (error instanceof ValidationError && error.issues.length > 0) {
      const issues = error.issues.map((issue) => ({ ...issue, path: [...walk.path, ...issue.path] }))
      return walk.adopt({ value: FAILED, issues })
    }
    return walk.report(new Fault('custom', error instanceof Error ? error.message : String(error)))
  }
  return schema.next && value !== undefined ? walk.check(schema.next, value) : value
}
