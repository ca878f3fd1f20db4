import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { toJsonSchema } from 'kairos-rest/exporters'
import { validate } from 'kairos-rest/schema'
import { expect, test } from 'vitest'
import { data, NOTATIONS, near, seeded } from './arbitraries.ts'

const RUNS = 150
const ajv = addFormats(new Ajv({ strict: true, code: { optimize: false } }))

test.each(NOTATIONS)('Ajv agrees with validate on random schemas: %s', (_, schemas) => {
  const seen = { valid: 0, invalid: 0, excused: 0 }
  const property = fc.property(schemas, fc.array(data, { maxLength: 5 }), fc.nat(), (schema, wild, seed) => {
    const warnings = []
    const takes = ajv.compile(toJsonSchema(schema, { onWarning: (warning) => warnings.push(warning) }))
    const gives = ajv.compile(toJsonSchema(schema, { side: 'output' }))
    const random = seeded(seed)
    for (const value of [...wild, ...Array.from({ length: 30 }, () => near(schema, random))]) {
      const result = validate(schema, value)
      const excused = !result.ok && warnings.length > 0 && takes(value)
      seen[excused ? 'excused' : result.ok ? 'valid' : 'invalid']++
      if (!excused) expect(takes(value), JSON.stringify([value, takes.schema])).toBe(result.ok)
      if (result.value !== undefined)
        expect(gives(result.value), JSON.stringify([result, gives.schema])).toBe(true)
    }
  })
  fc.assert(property, { seed: 7, numRuns: RUNS, endOnFailure: true })
  expect(Math.min(seen.valid, seen.invalid)).toBeGreaterThan(RUNS * 2)
  expect(seen.excused).toBeLessThan(seen.invalid / 25)
})
