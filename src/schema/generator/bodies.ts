import type { ListNode, Schema, UnionNode } from '../tree.ts'
import { fastCheck, mayStillBeValid } from './fast-checks.ts'
import { dict, struct } from './maps.ts'
import { heightOf, isAmbiguousUnion } from './plan.ts'
import type { Program } from './program.ts'
import { interpret, items } from './statements.ts'

function list(program: Program, schema: Schema & ListNode): string {
  return `if (!Array.isArray(value)) return ${schema.emptyMap ? interpret(program, schema) : 'FAILED'}
  ${items(program, schema, schema.items)}`
}

function union(program: Program, schema: Schema & UnionNode): string {
  const attempts = schema.options.map(
    (option) => `if ((result = ${program.nameOf(option)}(value, depthLeft)) !== FAILED) return result`,
  )
  // An option that passes the depth limit aborts the validation, and only the interpreter can tell that from
  // a mismatch.
  return `${isAmbiguousUnion(schema) ? `if (depthLeft < ${heightOf(schema)}) return ${interpret(program, schema)}` : ''}
  let result
  ${attempts.join('\n')}
  return FAILED`
}

/** The body of the function that checks a schema with no callback in it. */
export function bodyOf(program: Program, schema: Schema): string {
  const passOn = (part: Schema) => `${program.nameOf(part)}(value, depthLeft)`
  switch (schema.kind) {
    case 'struct':
      return struct(program, schema)
    case 'dict':
      return dict(program, schema)
    case 'list':
      return list(program, schema)
    case 'union':
      return union(program, schema)
    case 'json':
      return `return ${schema.notNull ? 'value !== null && ' : ''}isJson(value, depthLeft) ? value : FAILED`
    case 'lazy':
      return `return ${passOn(schema.resolve())}`
    case 'nullable':
      return `return value === null ? null : ${passOn(schema.inner)}`
    case 'optional':
    case 'default': {
      const fallback = schema.kind === 'default' ? `copyData(${program.value(schema.value)})` : 'undefined'
      const isMissing = `value === undefined${schema.nullIsMissing ? ' || value === null' : ''}`
      return `return ${isMissing} ? ${fallback} : ${passOn(schema.inner)}`
    }
    default:
      return `if (${fastCheck(program, schema, 'value') ?? 'false'}) return value
      return ${mayStillBeValid(schema, 'value')} ? leaf(${program.value(schema)}, value) : FAILED`
  }
}
