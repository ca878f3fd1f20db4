import { unknownKey } from '../collections.ts'
import { withoutDuplicates } from '../duplicates.ts'
import { Interpreter } from '../interpreter.ts'
import { Fault } from '../issues.ts'
import { isJsonLeaf } from '../json-values.ts'
import { checkLeaf, NUMERIC } from '../leaves.ts'
import type { LeafNode, Schema } from '../tree.ts'
import { type AnyMap, copyData, isIntKey, isMap, setOwn } from '../values.ts'
import { FAILED } from '../walk.ts'

function leaf(schema: LeafNode, value: unknown): unknown {
  const result = checkLeaf(schema, value)
  return result instanceof Fault ? FAILED : result
}

/** Interprets values that are too rare to generate code for, such as instances of classes. */
function interpret(schema: Schema, value: unknown, depthLeft: number): unknown {
  const result = new Interpreter(depthLeft).run(schema, value)
  return result.ok ? result.value : FAILED
}

function isJson(value: unknown, depthLeft: number): boolean {
  if (isJsonLeaf(value)) return true
  if (depthLeft <= 0) return false
  if (Array.isArray(value)) return value.findIndex((item) => !isJson(item, depthLeft - 1)) < 0
  return (
    isMap(value) && Object.values(value).every((item) => item === undefined || isJson(item, depthLeft - 1))
  )
}

/** Adds to `copy` the entries of `map` that are not `named`, as `changes` has them. */
function copyOthers(copy: AnyMap, map: AnyMap, named: object, changes?: Map<string, unknown>): AnyMap {
  for (const key of Object.keys(map)) {
    const value = changes?.has(key) ? changes.get(key) : map[key]
    if (value !== undefined && !Object.hasOwn(named, key)) setOwn(copy, key, value)
  }
  return copy
}

/** Everything that generated code can refer to, besides the constants of its schema. */
export const RUNTIME = {
  FAILED,
  NUMERIC,
  copyData,
  copyOthers,
  interpret,
  isIntKey,
  isJson,
  leaf,
  setOwn,
  unknownKey,
  withoutDuplicates,
}
