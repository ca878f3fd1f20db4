import { fileName } from '../formats/file.ts'
import { createSchema } from '../schema/create.ts'
import { Fault, MAX_ISSUES, ValidationError } from '../schema/issues.ts'
import { json } from '../schema/leaf-builders.ts'
import { checkOptions } from '../schema/options.ts'
import type { Schema } from '../schema/tree.ts'
import { Compiler } from './compiler.ts'
import { Evaluation } from './evaluation.ts'
import { Explainer } from './explain.ts'
import { link } from './link.ts'
import { faultsOf } from './misspellings.ts'
import { outlineOf } from './outline.ts'

const TOO_DEEP = new Fault('too_deep', 'Nested too deeply to be checked.', 'Flatten the data.')

/**
 * Turns a JSON Schema, draft-04 to 2020-12, into a schema for `validate` and `loadConfig`. Documents that it
 * refers to are looked for beside `file`, and never fetched. A wrong schema throws a `SchemaError`.
 */
export function fromJsonSchema<Output = unknown>(
  definition: object | boolean,
  options: { readonly file?: string | URL } = {},
): Schema<Output> {
  const { file } = checkOptions(options, {
    file: ['a path or a file URL', (value) => typeof value === 'string' || value instanceof URL],
  })
  const linked = link(definition, file === undefined ? undefined : fileName(file))
  const compiler = new Compiler(linked.patterns)
  // This fails now, and not at the first check, where Node may not generate code.
  compiler.checkOf(linked.root)

  function check(data: unknown): unknown {
    const evaluation = new Evaluation(compiler, linked)
    if (evaluation.fits(linked.root, data)) return data
    const faults = faultsOf(data, linked, new Explainer(evaluation)).slice(0, MAX_ISSUES)
    throw new ValidationError(
      faults.map(({ path, code, message, hint }) => new Fault(code, message, hint).at(path)),
    )
  }

  function run(data: unknown): unknown {
    try {
      return check(data)
    } catch (error) {
      // With a raised limit, the call stack can end before the limit does.
      throw error instanceof RangeError && error.message.includes('call stack') ? TOO_DEEP : error
    }
  }
  return createSchema({ kind: 'transform', inner: json(), run, outline: outlineOf(linked) })
}
