import { readFileSync } from 'node:fs'
import { compile, SchemaError, validate } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'

const cases = (name) => JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), 'utf8'))

describe('data', () => {
  test.each(cases('shorthand'))('$name', ({ schema, data, valid, result }) => {
    const outcome = validate(shorthand(schema), data)
    expect(outcome.ok).toBe(valid)
    expect(outcome.value).toEqual(result)
    expect(compile(shorthand(schema))(data)).toEqual(outcome)
  })
})

describe('definitions', () => {
  test.each(cases('shorthand-schemas'))('$name', ({ schema, valid }) => {
    if (valid) expect(() => shorthand(schema)).not.toThrow()
    else expect(() => shorthand(schema)).toThrow(SchemaError)
  })
})
