import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readJson } from '../../src/formats/json/read.ts'
import { writeJson } from '../../src/formats/json/write.ts'
import { readYaml } from '../../src/formats/yaml/read.ts'
import { writeYaml } from '../../src/formats/yaml/write.ts'

test.each(['{"a": 1} // note', '[1,]', '', '{a: 1}', '[01]', '[1] 2'])('strict JSON refuses %j', (text) => {
  expect(() => readJson(text)).toThrow(/^Line 1, column \d+: /)
})

test.each([readJson, readYaml])('a long decimal stays text only where the caller says so', (read) => {
  const text = '{"price": [0.1234567890123456, 1.5], "ratio": 0.12345678901234567890}'
  const value = read(text, { exact: ([key]) => key === 'price' })
  expect(value).toEqual({ price: ['0.1234567890123456', 1.5], ratio: 0.12345678901234568 })
})

test('text that looks like another type is written so that it stays text', () => {
  const words = ['no', 'on', '0089', '1e3', '~', '2024-03-10', '12:30', '<<', '']
  expect(readYaml(writeYaml(words))).toEqual(words)
  expect(writeYaml({ a: 'no', b: '0089' })).toBe("a: 'no'\nb: '0089'\n")
})

const large = fc.bigInt({ min: 2n ** 53n, max: 10n ** 30n })
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.string(),
      fc.integer(),
      fc.boolean(),
      fc.constant(null),
      large,
    ),
    fc.integer().map((cents) => cents / 100),
    fc.array(tie('data'), { maxLength: 4 }),
    fc.dictionary(fc.string(), tie('data'), { maxKeys: 4, noNullPrototype: true }),
  ),
}))

test.each([
  ['JSON', writeJson, readJson],
  ['YAML', writeYaml, readYaml],
])('%s reads back as it was written', (_, write, read) => {
  fc.assert(
    fc.property(data, (value) => void expect(read(write(value))).toEqual(value)),
    { seed: 4, numRuns: 500 },
  )
})
