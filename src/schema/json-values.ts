import { Fault } from './issues.ts'
import type { JsonNode } from './tree.ts'
import { type AnyMap, isMap } from './values.ts'
import { FAILED, type Walk } from './walk.ts'
import { typeName, wrongType } from './wording.ts'

export function checkJson(walk: Walk, schema: JsonNode, value: unknown): unknown {
  if (value === undefined || (value === null && schema.notNull)) return walk.report(wrongType(schema, value))
  return isJson(walk, value) ? value : FAILED
}

export const isJsonLeaf = (value: unknown) =>
  value === null ||
  typeof value === 'string' ||
  typeof value === 'boolean' ||
  typeof value === 'bigint' ||
  Number.isFinite(value)

function isJson(walk: Walk, value: unknown): boolean {
  if (isJsonLeaf(value)) return true
  const isList = Array.isArray(value)
  if (!isList && !isMap(value)) {
    walk.report(new Fault('invalid_type', `Expected a JSON value, found ${typeName(value)}.`))
    return false
  }
  walk.descend()
  let passed = true
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const item = (value as AnyMap)[key]
    if (isJsonLeaf(item) || (item === undefined && !isList)) continue
    walk.path.push(key)
    passed = isJson(walk, item) && passed
    walk.path.pop()
    if (!passed && walk.full) break
  }
  return passed
}
