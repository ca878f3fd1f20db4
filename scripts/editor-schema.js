// The JSON Schema that editors check an API file against.
import { toJsonSchema } from '../dist/exporters/json-schema/document.js'
import { definitionSchema } from '../dist/model/definition-schema.js'
import { FEATURES } from '../dist/rest/model.js'

const VARIABLE = { type: 'string', pattern: '\\$\\{' }

const refusesVariables = (node) =>
  ['boolean', 'integer', 'number'].includes(node.type) || Boolean(node.enum ?? node.format ?? node.pattern)

/** An editor sees the file before `${NAME}` is filled in, so that may stand for any scalar. */
function withVariables(_key, node) {
  if (typeof node !== 'object' || node === null || !refusesVariables(node)) return node
  const { description, ...rules } = node
  return { description, anyOf: [rules, VARIABLE] }
}

export function editorSchema() {
  const { $schema, ...rules } = JSON.parse(
    JSON.stringify(toJsonSchema(definitionSchema(FEATURES))),
    withVariables,
  )
  return `${JSON.stringify({ $schema, title: 'Kairos API file', ...rules }, undefined, 2)}\n`
}
