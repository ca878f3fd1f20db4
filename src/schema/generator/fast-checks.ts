import type { Bounds, OneOfNode, ScalarNode, Schema, StringNode } from '../tree.ts'
import type { Program } from './program.ts'

const all = (...tests: (string | false | undefined)[]) => `(${tests.filter(Boolean).join(' && ')})`
const any = (...tests: (string | undefined)[]) => `(${tests.filter(Boolean).join(' || ') || 'false'})`

/** A test that `size` is within bounds. */
export function within(program: Program, { min, max }: Bounds, size: string): string | undefined {
  if (min === undefined && max === undefined) return undefined
  return all(
    min !== undefined && `${size} >= ${program.value(min)}`,
    max !== undefined && `${size} <= ${program.value(max)}`,
  )
}

function text(program: Program, { min, max, pattern }: StringNode, name: string): string {
  // A code point is one or two units long, so these lengths need no counting.
  const length = within(program, { min: min ? 2 * min - 1 : undefined, max }, `${name}.length`)
  return all(`typeof ${name} === 'string'`, length, pattern && `${program.value(pattern)}.test(${name})`)
}

function scalar(program: Program, { types, numeric, notEmpty, pattern }: ScalarNode, name: string): string {
  const tests = {
    string: all(`typeof ${name} === 'string'`, numeric && `NUMERIC.test(${name})`),
    number: `Number.isFinite(${name})`,
    boolean: `typeof ${name} === 'boolean'`,
  }
  return all(
    any(...types.map((type) => tests[type])),
    notEmpty && (numeric ? `Number(${name}) !== 0` : `${name} !== ''`),
    pattern && `${program.value(pattern)}.test(${name})`,
  )
}

function oneOf(program: Program, schema: OneOfNode, name: string): string {
  const values = schema.values.filter((value) => typeof value !== 'bigint')
  if (values.length > 8) return `${program.value(new Set(values))}.has(${name})`
  return any(...values.map((value) => `${name} === ${program.value(value)}`))
}

/** Whether a leaf returns unchanged every value that its fast check accepts. */
function changesNothing(schema: Schema): boolean {
  if (schema.kind === 'string') return !schema.format
  return ['int', 'float', 'bool', 'scalar', 'oneOf'].includes(schema.kind)
}

/**
 * A cheap test that is true only where the variable `name` passes and stays as it is.
 * Where it is false, or there is none, the schema's own function decides.
 */
export function fastCheck(program: Program, schema: Schema, name: string): string | undefined {
  switch (schema.kind) {
    case 'string':
      return schema.format ? undefined : text(program, schema, name)
    case 'int':
      return all(`Number.isSafeInteger(${name})`, within(program, schema, name))
    case 'float':
      return all(`Number.isFinite(${name})`, within(program, schema, name))
    case 'bool':
      return `(${name} === true || ${name} === false)`
    case 'scalar':
      return scalar(program, schema, name)
    case 'oneOf':
      return oneOf(program, schema, name)
    case 'nullable':
      return any(`${name} === null`, fastCheck(program, schema.inner, name))
    case 'optional':
    case 'default': {
      const inner = fastCheck(program, schema.inner, name)
      const given = inner && all(`${name} !== undefined`, schema.nullIsMissing && `${name} !== null`, inner)
      return schema.kind === 'optional' ? any(`${name} === undefined`, given) : given
    }
    case 'union':
      if (!schema.options.every(changesNothing)) return undefined
      return any(...schema.options.map((option) => fastCheck(program, option, name)))
    default:
      return undefined
  }
}

/** A test for the values that may be valid even though the fast check of their leaf is false. */
export function mayStillBeValid(schema: Schema, name: string): string {
  switch (schema.kind) {
    case 'string':
      return `typeof ${name} === 'string'`
    case 'int':
    case 'float':
      return `typeof ${name} === 'bigint'`
    case 'bool':
      return 'false'
    default:
      return 'true'
  }
}
