import type { Bounds, Schema } from '../tree.ts'
import { fastCheck, within } from './fast-checks.ts'
import type { Program } from './program.ts'

// Each generated function is `(value, depthLeft) => result`, where `depthLeft` is how many more levels it
// may descend. It returns what the interpreter would, or FAILED without an issue.

export const interpret = (program: Program, schema: Schema) =>
  `interpret(${program.value(schema)}, value, depthLeft)`

/** Checks the entry in the variable `name`, and runs `onChange` where its `result` is another value. */
export function entry(program: Program, schema: Schema, name: string, onChange: string): string {
  return `if (!${fastCheck(program, schema, name) ?? 'false'}) {
    const result = ${program.nameOf(schema)}(${name}, depthLeft - 1)
    if (result !== ${name}) {
      if (result === FAILED) return FAILED
      ${onChange}
    }
  }`
}

export function count(program: Program, bounds: Bounds, size: string): string {
  const test = within(program, bounds, size)
  return test ? `if (!${test}) return FAILED` : ''
}

/** Checks the list in `value`, and returns. */
export function items(program: Program, schema: Bounds & { unique?: boolean }, item: Schema): string {
  return `if (depthLeft <= 0) return FAILED
  ${count(program, schema, 'value.length')}
  let copy
  for (let index = 0; index < value.length; index++) {
    const item = value[index]
    ${entry(program, item, 'item', 'copy ??= value.slice(0, index); if (result !== undefined) copy.push(result); continue')}
    if (copy !== undefined) copy.push(item)
  }
  return ${schema.unique ? 'withoutDuplicates(copy ?? value)' : 'copy ?? value'}`
}
