import { valueAt } from '../formats/json/pointer.ts'
import { holdsTagged, Tagged } from '../formats/tagged.ts'
import { Interpreter } from '../schema/interpreter.ts'
import type { Result } from '../schema/issues.ts'
import type { Schema, SchemaNode } from '../schema/tree.ts'

class TagInterpreter extends Interpreter {
  override check(schema: SchemaNode, value: unknown): unknown {
    return value instanceof Tagged ? value : super.check(schema, value)
  }
}

/** Like `validate`, but a tagged value fits any type. */
export function validateWithTags(schema: Schema, data: unknown, maxDepth: number): Result {
  const result = new TagInterpreter(maxDepth).run(schema, data)
  if (result.ok) return result
  // A user's own check cannot judge a map or a list of which it sees only a part.
  const issues = result.issues.filter(
    ({ code, path }) => code !== 'custom' || !holdsTagged(valueAt(data, path.map(String))),
  )
  return issues.length > 0 ? { ok: false, issues } : { ok: true, value: data }
}
