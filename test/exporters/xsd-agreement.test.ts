import fc from 'fast-check'
import { toXsd } from 'kairos-rest/exporters'
import { string, struct, validate } from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'
import { NOTATIONS, near, seeded } from './arbitraries.ts'
import { escaped, kairosTakes, verdicts, xmllint } from './xmllint.ts'

const RUNS = 60
// Among wildcards, the namesake of a declared element would be checked as that element.
const UNNAMED = ['u', 'v', 'w', '7']

function element(key, value) {
  if (value === null) return ''
  if (Array.isArray(value)) return value.map((item) => element(key, item)).join('')
  const [name, attribute] = /^\d/.test(key) ? ['entry', ` _key="${key}"`] : [key, '']
  const entries = typeof value === 'object' && Object.entries(value).reverse()
  return `<${name}${attribute}>${entries ? entries.map((entry) => element(...entry)).join('') : escaped(value)}</${name}>`
}

describe.skipIf(!xmllint)('xmllint and Kairos', () => {
  test.each(NOTATIONS)('agree on random schemas: %s', (_, schemas) => {
    const seen = { valid: 0, invalid: 0 }
    const property = fc.property(schemas, schemas, fc.nat(), (x, y, seed) => {
      const schema = struct({ x, y })
      const warnings = []
      const xsd = toXsd(schema, { onWarning: ({ message }) => warnings.push(message) })
      const random = seeded(seed)
      const values = Array.from({ length: 20 }, () => ({
        x: near(x, random, UNNAMED),
        y: near(y, random, UNNAMED),
      }))
      const documents = values.map((value) => element('root', value))
      for (const [index, verdict] of verdicts(xsd, documents).entries()) {
        const xml = documents[index]
        const valid = kairosTakes(schema, xml)
        // Kairos reads more spellings than an XSD has, such as 1.0 for an integer or an empty element for none.
        const mustPass = valid && validate(schema, values[index]).ok
        const mustFail = valid === false && warnings.length === 0 && !/<(\w+)><\/\1>/.test(xml)
        if (!mustPass && !mustFail) continue
        seen[valid ? 'valid' : 'invalid']++
        expect(verdict, `${xml}\n${xsd}`).toBe(valid)
      }
    })
    fc.assert(property, { seed: 11, numRuns: RUNS, endOnFailure: true })
    expect(seen.valid).toBeGreaterThan(RUNS)
    expect(seen.invalid).toBeGreaterThan(0)
  })

  test('agree on random patterns', () => {
    const atom = fc.constantFrom(
      ...String.raw`a b - \. . \d \w \s \S [^a] [a-c] [\^\-\]] [+-9] é \$ (a|b) (ab|a) (a|)`.split(' '),
    )
    const term = fc
      .tuple(atom, fc.constantFrom('', '', '*', '+', '?', '{2}', '{1,2}', '{0,2}', '+?'))
      .map((parts) => parts.join(''))
    const option = fc.tuple(
      fc.constantFrom('', '^'),
      fc.array(term, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', '$'),
    )
    const texts = fc.sample(
      fc.string({ unit: fc.constantFrom(...'aaabbA1-.^$é \n'), minLength: 1, maxLength: 4 }),
      { seed: 1, numRuns: 40 },
    )
    const patterns = fc.tuple(
      fc.array(option, { minLength: 1, maxLength: 2 }),
      fc.constantFrom('u', 'iu', 'su'),
    )
    for (const [options, flags] of fc.sample(patterns, { seed: 2, numRuns: RUNS })) {
      const pattern = new RegExp(options.map((parts) => parts.flat().join('')).join('|'), flags)
      const found = verdicts(
        toXsd(struct({ v: string({ pattern }) })),
        texts.map((text) => element('v', text)),
      )
      expect(found, String(pattern)).toEqual(texts.map((text) => pattern.test(text)))
    }
  })
})
