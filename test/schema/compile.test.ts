import fc from 'fast-check'
import {
  compile,
  dict,
  int,
  lazy,
  listOf,
  oneOf,
  optional,
  refine,
  string,
  struct,
  union,
  validate,
  withDefault,
} from 'kairos-rest/schema'
import { expect, test } from 'vitest'
import { root, start } from '../support/command.ts'
import { HOSTILE, schemasWithData } from './arbitraries.ts'

const keyOrder = (value) =>
  typeof value === 'object' && value
    ? Object.entries(value).map(([key, item]) => [key, keyOrder(item)])
    : value

test('gives what validate gives, and calls the same callbacks', () => {
  const calls = []
  const seen = { unchanged: 0, changed: 0, refused: 0 }
  const cases = schemasWithData(calls).chain(({ schema, data }) =>
    fc.tuple(
      fc.constant(schema),
      fc.array(data, { minLength: 6, maxLength: 6 }),
      fc.constantFrom(100, 100, 2, 1),
    ),
  )
  const property = fc.property(cases, ([schema, inputs, maxDepth]) => {
    const check = compile(schema, { maxDepth })
    for (const data of inputs) {
      const expected = validate(schema, data, { maxDepth })
      const expectedCalls = calls.splice(0)
      const actual = check(data)
      expect(keyOrder(actual)).toEqual(keyOrder(expected))
      expect(Object.is(actual.value, data)).toBe(Object.is(expected.value, data))
      expect(keyOrder(calls.splice(0))).toEqual(keyOrder(expectedCalls))
      seen[!expected.ok ? 'refused' : expected.value === data ? 'unchanged' : 'changed']++
    }
  })
  fc.assert(property, { seed: 1, numRuns: 1500 })
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(500)
})

test('gives the input itself where nothing changes, and shares what does not', () => {
  const check = compile(struct({ tags: listOf(string()), size: withDefault(int(), 1) }))
  const whole = { tags: ['a'], size: 2 }
  expect(check(whole).value).toBe(whole)
  const partial = Object.freeze({ tags: ['a'] })
  expect(check(partial).value).toEqual({ tags: ['a'], size: 1 })
  expect(check(partial).value.tags).toBe(partial.tags)
})

test.each([
  ['required', (schema) => schema],
  ['optional', optional],
])('hostile text stays text in a wide struct of %s keys', (_, wrap) => {
  const names = [...HOSTILE, ...Array.from({ length: 40 }, (_, index) => `key${index}`)]
  const check = compile(struct(Object.fromEntries(names.map((name) => [name, wrap(oneOf([name]))]))))
  const data = Object.fromEntries(names.map((name) => [name, name]))
  expect(check(data).value).toBe(data)
  expect(check({ ...data, key39: 1, other: 1 }).issues.map(({ path }) => path)).toEqual([
    ['key39'],
    ['other'],
  ])
})

test('a polluted Object.prototype fills no key', () => {
  const check = compile(struct({ role: string() }))
  Object.assign(Object.prototype, { role: 'admin' })
  const result = check({})
  delete Object.prototype.role
  expect(result.issues).toMatchObject([{ path: ['role'], code: 'missing' }])
})

test('a callback runs once, also where the value is refused elsewhere', () => {
  const seen = []
  const check = compile(struct({ a: refine(int(), (value) => seen.push(value) > 0), b: string() }))
  expect(check({ a: 1, b: 2 }).ok).toBe(false)
  expect(seen).toEqual([1])
})

test('a lazy schema may refer to what is defined later, or be made anew at each level', () => {
  const check = compile(listOf(lazy(() => later)))
  const later = int()
  expect(check([1]).ok).toBe(true)
  const endless = () => dict(lazy(() => endless()))
  expect(compile(endless())({ a: { b: 1 } }).issues).toMatchObject([{ path: ['a', 'b'] }])
})

test('nested unions of maps stay quick', () => {
  let schema = int()
  let data = 'wrong'
  for (let level = 0; level < 60; level++) {
    schema = union(['a', 'b'].map((tag) => struct({ inner: schema, tag: oneOf([tag]) })))
    data = { inner: data, tag: 'b' }
  }
  expect(compile(schema)(data).issues[0].path).toHaveLength(60)
})

test('interprets where code may not be generated', async () => {
  const script = `import { compile, int, struct } from 'kairos-rest/schema'
    const check = compile(struct({ a: int() }))
    console.log(check({ a: 1 }).ok, check({ a: 'x' }).issues[0].code)`
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', script]
  const result = await start(process.execPath, flags, { cwd: root }).ended
  expect(result).toEqual({ code: 0, stdout: 'true invalid_type\n', stderr: '' })
})
