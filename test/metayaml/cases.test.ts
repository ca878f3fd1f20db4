import { readFileSync } from 'node:fs'
import { MetaYaml, metaSchema } from 'kairos-rest/metayaml'
import { compile, SchemaError, ValidationError, validate } from 'kairos-rest/schema'
import { expect, test } from 'vitest'

const cases = (name) => JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), 'utf8'))

test.each(cases('metayaml'))('data: $name', ({ schema, data, valid, path }) => {
  const metaYaml = new MetaYaml(schema)
  const result = validate(metaYaml.toSchema(), data)
  if (valid) expect(metaYaml.validate(data)).toBe(true)
  else expect(() => metaYaml.validate(data)).toThrow(ValidationError)
  if (path) expect(result.issues[0].path).toEqual(path)
  expect(compile(metaYaml.toSchema())(data)).toEqual(result)
})

test.each(cases('metayaml-schemas'))('schema: $name', ({ schema, valid }) => {
  const meta = new MetaYaml(metaSchema(schema.prefix)).toSchema()
  expect(validate(meta, schema).ok).toBe(valid)
  if (valid) {
    expect(new MetaYaml(schema, true).validateSchema()).toBe(true)
  } else {
    expect(() => new MetaYaml(schema, true)).toThrow(SchemaError)
    expect(() => new MetaYaml(schema).validateSchema()).toThrow(SchemaError)
  }
})

test.each(cases('metayaml-docs'))('documentation: $name', ({ schema, path, unfold, result, error }) => {
  const document = () => new MetaYaml(schema).getDocumentationForNode(path, unfold)
  if (error) expect(document).toThrow(SchemaError)
  else expect(document()).toEqual(result)
})

test.each(['_', '', 'x-', '"', '$&'])('the meta-schema passes itself with the prefix %j', (prefix) => {
  expect(new MetaYaml(metaSchema(prefix), true).validate(metaSchema(prefix))).toBe(true)
})
