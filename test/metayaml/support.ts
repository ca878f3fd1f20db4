import { MetaYaml } from 'kairos-rest/metayaml'
import { SchemaError, ValidationError } from 'kairos-rest/schema'

export const node = (_type, attributes = {}) => ({ _type, ...attributes })
export const array = (_children, attributes) => node('array', { _children, ...attributes })
export const prototype = (_prototype, attributes) => node('prototype', { _prototype, ...attributes })
export const choice = (_choices, attributes) => node('choice', { _choices, ...attributes })
export const partial = (_partial, attributes) => node('partial', { _partial, ...attributes })
export const text = node('text')
export const required = { _required: true }

function issuesOf(run, kind) {
  try {
    run()
    return []
  } catch (error) {
    if (error instanceof kind) return error.issues
    throw error
  }
}

export const dataIssues = (schema, data) =>
  issuesOf(() => new MetaYaml(schema, true).validate(data), ValidationError)

export const schemaIssues = (schema, check) => issuesOf(() => new MetaYaml(schema, check), SchemaError)

/** Those of the values that pass a root node. */
export const passing = (root, values, partials?) =>
  values.filter((value) => dataIssues({ root, partials }, value).length === 0)
