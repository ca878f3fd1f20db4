import { unwrap } from '../inspect.ts'
import type { DictNode, Schema, StructNode } from '../tree.ts'
import { fastCheck } from './fast-checks.ts'
import type { Program } from './program.ts'
import { count, entry, interpret, items } from './statements.ts'

/** Up to this many names, comparing a key with each is faster than looking it up. */
const FEW_NAMES = 24

/**
 * Hands anything but a plain object to the interpreter. In V8, reading a property first makes
 * `getPrototypeOf` free.
 */
function plainObject(program: Program, schema: Schema, { askPrototype }: { askPrototype: boolean }): string {
  return `if (value === undefined || value === null) return FAILED
  if (value.constructor !== Object${askPrototype ? ' || Object.getPrototypeOf(value) !== Object.prototype' : ''})
    return typeof value === 'object' ? ${interpret(program, schema)} : FAILED
  if (depthLeft <= 0) return FAILED
  let changed = false, changes, others = 0`
}

/** Goes through the keys. It runs `named` for each that is among `names`, and `other` for the rest. */
function eachKey(program: Program, names: string[], named: (index: number) => string, other: string): string {
  const indexes = names.length > FEW_NAMES && new Map(names.map((name, index) => [name, index]))
  const cases = names.map(
    (name, index) => `case ${program.value(indexes ? index : name)}: ${named(index)}; continue`,
  )
  return `for (const key in value) {
    if (!Object.prototype.hasOwnProperty.call(value, key)) continue
    switch (${indexes ? `${program.value(indexes)}.get(key)` : 'key'}) { ${cases.join('\n')} }
    ${other}
  }`
}

function otherEntry(program: Program, schema: DictNode): string {
  return `others++
    ${schema.keys === 'int' ? 'if (!isIntKey(key)) return FAILED' : ''}
    const item = value[key]
    ${entry(program, schema.values, 'item', 'changed = true; (changes ??= new Map()).set(key, result)')}`
}

export function dict(program: Program, schema: Schema & DictNode): string {
  return `${schema.lists === 'keep' ? `if (Array.isArray(value)) { ${items(program, schema, schema.values)} }` : ''}
  ${plainObject(program, schema, { askPrototype: false })}
  ${eachKey(program, [], () => '', otherEntry(program, schema))}
  ${count(program, schema, 'others')}
  return changed ? copyOthers({}, value, {}, changes) : value`
}

const ON_UNKNOWN_KEY = { reject: 'return FAILED', strip: 'changed = true', keep: '' }

/**
 * Fills the variables `field0`, `field1`…, and deals with the other keys. Reading by name is fastest where all
 * data has one shape. Optional keys make many shapes, and then it is faster to take the keys as they come.
 */
function readFields(program: Program, schema: Schema & StructNode): string {
  const { fields, rest, unknownKeys } = schema
  const names = Object.keys(fields)
  const other = rest ? otherEntry(program, rest) : ON_UNKNOWN_KEY[unknownKeys]
  const hasOneShape = Object.entries(fields).every(
    ([name, field]) => !(name in Object.prototype) && !unwrap(field).optional,
  )
  if (rest || !hasOneShape) {
    return `${plainObject(program, schema, { askPrototype: false })}
    ${names.map((_, index) => `let field${index}`).join('\n')}
    ${eachKey(program, names, (index) => `field${index} = value[key]`, other)}
    ${rest ? count(program, rest, 'others') : ''}`
  }
  return `${plainObject(program, schema, { askPrototype: true })}
  ${names.map((name, index) => `let field${index} = value[${program.value(name)}]`).join('\n')}
  let size = 0
  for (const key in value) size++
  if (size > ${names.length}) { ${other} }`
}

export function struct(program: Program, schema: Schema & StructNode): string {
  const fields = Object.entries(schema.fields)
  const checks = fields.map(([, field], index) =>
    entry(program, field, `field${index}`, `field${index} = result; changed = true`),
  )
  const copies = fields.map(([name], index) => {
    const [key, field] = [program.value(name), `field${index}`]
    return `if (${field} !== undefined) ${name === '__proto__' ? `setOwn(copy, ${key}, ${field})` : `copy[${key}] = ${field}`}`
  })
  const keepsOthers = schema.rest || schema.unknownKeys === 'keep'
  return `${readFields(program, schema)}
  ${count(program, schema, 'Object.keys(value).length')}
  ${checks.join('\n')}
  if (!changed) return value
  const copy = {}
  ${copies.join('\n')}
  return ${keepsOthers ? `copyOthers(copy, value, ${program.value(schema.fields)}, changes)` : 'copy'}`
}

/**
 * Code for a function `(value, depthLeft, walk)` that interprets only the wrong entries of a struct, and returns
 * whether it found any. Undefined for a struct with bounds, a prototype or an inherited key.
 */
export function faultFinder(program: Program, schema: Schema): string | undefined {
  if (schema.kind !== 'struct' || schema.rest || schema.min !== undefined || schema.max !== undefined) return
  const names = Object.keys(schema.fields)
  if (names.some((name) => name in Object.prototype)) return
  const checks = Object.entries(schema.fields).map(
    ([name, field]) => `item = value[${program.value(name)}]
    if (!${fastCheck(program, field, 'item') ?? 'false'} && ${program.nameOf(field)}(item, depthLeft - 1) === FAILED) {
      found = walk.explainAt(${program.value(name)}, ${program.value(field)}, item) === FAILED || found
      if (walk.full) return found
    }`,
  )
  const refuse = `found = true
    walk.report(unknownKey(key, ${program.value(names)}, value), key)
    if (walk.full) break`
  return `(value, depthLeft, walk) => {
    if (depthLeft <= 0 || value?.constructor !== Object || Object.getPrototypeOf(value) !== Object.prototype) return false
    let item, found = false
    ${checks.join('\n')}
    ${schema.unknownKeys === 'reject' ? eachKey(program, names, () => '', refuse) : ''}
    return found
  }`
}
