import { createSchema } from '../../schema/create.ts'
import { coresOf } from '../../schema/inspect.ts'
import { formatPath, type Issue, quote, schemaError } from '../../schema/issues.ts'
import { jsonOrUndefined } from '../../schema/json-text.ts'
import type { Schema } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { copyData } from '../../schema/values.ts'
import { QUOTING_HINT } from './errors.ts'
import { present } from './presence.ts'

/** The values that the text may stand for, the likeliest first. In `enum(1|2) = 1`, the default is text. */
function candidatesOf(text: string, schema: Schema): unknown[] {
  const json = jsonOrUndefined(text)
  if (json === undefined) {
    if (text === '') throw schemaError('The default is missing after "=".', 'For empty text, write "".')
    if (/^["[{]/.test(text)) {
      const hint = `Close it, and put the text inside it in double quotes. ${QUOTING_HINT}`
      throw schemaError(`The default ${quote(text)} is not JSON.`, hint)
    }
    if (/\s/.test(text)) {
      const hint = 'Put it in double quotes. A description follows "--".'
      throw schemaError(`The default ${quote(text)} is more than one word.`, hint)
    }
    return [text]
  }
  if (typeof json === 'object' || typeof json === 'string') return [json]
  // As a number, a long decimal would be rounded.
  return coresOf(schema)[0]?.kind === 'decimal' ? [text, json] : [json, text]
}

/** Gives `schema` the default that is written after `=`, which must fit it. */
export function withDefaultText(schema: Schema, text: string): Schema {
  const inner = present(schema)
  const nullIsMissing = (schema.kind === 'default' && schema.nullIsMissing) || undefined
  let issue: Issue | undefined
  for (const reading of candidatesOf(text, inner)) {
    const result = validate(inner, reading)
    if (result.ok) {
      const value = copyData(result.value, Object.freeze)
      return createSchema({ kind: 'default', inner, value, nullIsMissing })
    }
    issue ??= result.issues[0]
  }
  const place = issue?.path.length ? ` at ${formatPath(issue.path)}` : ''
  const hint = text === 'null' ? 'Put ? before the type to allow null.' : issue?.hint
  throw schemaError(
    `The default does not fit${place}. ${issue?.message}`,
    hint ?? 'Change the default or the type.',
  )
}
