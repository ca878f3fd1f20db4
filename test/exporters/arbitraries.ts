import fc from 'fast-check'
import { MetaYaml } from 'kairos-rest/metayaml'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'

const KEYS = ['a', 'b', 'c', '0', '1']
const key = fc.constantFrom(...KEYS)
const bounds = fc
  .record({ min: fc.nat(2), max: fc.integer({ min: 2, max: 4 }) }, { requiredKeys: [] })
  .map((limits) => ({ ...limits }))

const TEXTS = [
  ...['', ' ', 'a', 'A', 'ab', 'abc', 'a\nb', 'a\n', 'é', 'É', '😀', '😀😀😀', 'true', 'false'],
  ...['0', '-0.0', '1', '01', '+1', ' 1 ', '1.0', '1e0', '2', '1.5', '.5', '1.', '1.505', '123.45', '.', '-'],
  ...['ada@example.com', 'ada@example', 'https://example.com/é', 'example.com', 'YQ', 'YQ==', 'YQ=', 'YWI='],
  ...['2024-02-29', '2023-02-29', '0000-01-01', '2024-03-10T09:30:00Z', '2024-03-10 09:30:00.5+01:00'],
  ...['2024-03-10T09:30:00', '2016-12-31T23:59:60Z', '2024-03-10T09:30:00.1234567Z'],
  ...['123E4567-e89b-12d3-a456-426614174000', 'urn:uuid:123e4567-e89b-12d3-a456-426614174000'],
]
export const SCALARS = [...TEXTS, null, true, false, 0, 1, 2, 3, -1, 5, 1.5, 0.07, 100, 2 ** 53]

export const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...SCALARS),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.dictionary(key, tie('data'), { maxKeys: 3, noNullPrototype: true }),
  ),
}))

const leaf = fc.oneof(
  bounds.map(k.string),
  bounds.map(k.int),
  bounds.map(k.float),
  fc.constantFrom(/^a/, /^[a-c]+$/i, /^b$/m, /^a.b$/s, /é/i, /^.$/u).map((pattern) => k.string({ pattern })),
  fc.constantFrom(k.bool(), k.json(), k.email(), k.url(), k.uuid(), k.date(), k.datetime(), k.bytes()),
  fc.constantFrom(k.bigint(), k.decimal(), k.decimal(4, 2), k.decimal(2, 2), k.decimal(2)),
  fc.subarray(['a', 'true', 1, 1.5, true, null], { minLength: 1 }).map((values) => k.oneOf(values)),
)

function tree(item) {
  const node = k.struct({ a: item, b: k.optional(k.listOf(k.lazy(() => node))) })
  return node
}

function defaulted(inner) {
  const value = SCALARS.find((scalar) => k.validate(inner, scalar).ok)
  return value === undefined ? inner : k.withDefault(inner, value)
}

export const { built } = fc.letrec((tie) => ({
  built: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: leaf, weight: 3 },
    fc
      .tuple(fc.dictionary(key, tie('built'), { maxKeys: 3 }), fc.constantFrom('reject', 'strip', 'keep'))
      .map(([fields, unknownKeys]) => k.struct(fields, { unknownKeys })),
    fc
      .tuple(tie('built'), bounds, fc.boolean())
      .map(([items, limits, unique]) => k.listOf(items, { ...limits, unique })),
    fc.tuple(tie('built'), bounds).map(([values, limits]) => k.dict(values, limits)),
    fc.array(tie('built'), { minLength: 1, maxLength: 3 }).map((options) => k.union(options)),
    fc
      .tuple(fc.constantFrom(k.optional, k.nullable, defaulted, tree), tie('built'))
      .map(([wrap, inner]) => wrap(inner)),
  ),
}))

const attributes = (...names) =>
  fc.record(Object.fromEntries(['_required', ...names].map((name) => [name, fc.boolean()])), {
    requiredKeys: [],
  })
const typed = (_type, flags, own = {}) =>
  fc.tuple(flags, fc.record(own)).map((parts) => Object.assign({ _type }, ...parts))

const { node, holder } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      typed('text', attributes('_strict', '_not_empty')),
      typed('number', attributes('_strict', '_not_empty')),
      typed('boolean', attributes('_strict')),
      typed('enum', attributes('_strict'), { _values: fc.subarray(['a', 'true', '2', 0, 1, 1.5, false]) }),
      typed('pattern', attributes(), {
        _pattern: fc.constantFrom('/^a$/i', '/^\\d+$/D', '#b|é#u', '/^[[:alpha:]]*\\z/'),
      }),
      typed('partial', attributes(), { _partial: fc.constant('block') }),
    ),
    tie('holder'),
    typed('choice', attributes(), { _choices: fc.array(tie('node'), { maxLength: 3 }) }),
  ),
  holder: fc.oneof(
    typed('array', attributes('_not_empty', '_ignore_extra_keys'), {
      _children: fc.dictionary(key, tie('node'), { maxKeys: 3 }),
    }),
    typed('prototype', attributes(), {
      _prototype: tie('node'),
      _min_items: fc.nat(2),
      _max_items: fc.integer({ min: 2, max: 4 }),
    }),
  ),
}))
export const metaYaml = fc
  .tuple(node, holder)
  .map(([root, block]) => new MetaYaml({ root, partials: { block } }, true).toSchema())

const FORMS =
  'int ?string scalar numeric mixed array null enum(a|1) set<int> stream<string>+ sequence int|bool'.split(
    ' ',
  )
const { map } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, { arbitrary: fc.constantFrom(...FORMS), weight: 3 }, tie('map')),
  map: fc
    .tuple(
      fc.dictionary(key, tie('value'), { maxKeys: 3 }),
      fc.dictionary(
        fc.constantFrom('prototype<int>', 'prototype<string>+', 'prototype<scalar>+'),
        tie('value'),
        { maxKeys: 1 },
      ),
    )
    .map((parts) => Object.assign({}, ...parts)),
}))
export const short = fc
  .tuple(map, fc.constantFrom('strip', 'reject'))
  .map(([written, unknownKeys]) => shorthand(written, { unknownKeys }))

export const NOTATIONS = [
  ['builders', built],
  ['MetaYaml', metaYaml],
  ['the shorthand', short],
]

/** Data that mostly has the shape of the schema, so that a fair share of it is valid. */
export function near(schema, random, unnamed = KEYS, depth = 0) {
  const pick = (list) => list[Math.floor(random() * list.length)]
  const deeper = (child) => near(child, random, unnamed, depth + 1)
  if (depth > 6 || random() < 0.08)
    return pick([pick(SCALARS), pick(SCALARS), [], {}, [1], { [unnamed[0]]: 1 }])
  const some = () => unnamed.filter(() => random() < 0.4)
  const entries = (keys, child) => Object.fromEntries(keys.map((name) => [name, deeper(child(name))]))
  if (schema.inner) return near(schema.inner, random, unnamed, depth)
  if (schema.kind === 'lazy') return deeper(schema.resolve())
  if (schema.kind === 'union')
    return schema.options.length ? near(pick(schema.options), random, unnamed, depth) : null
  if (schema.kind === 'list') return some().map(() => deeper(schema.items))
  if (schema.kind === 'dict' || schema.kind === 'struct') {
    const other = schema.values ?? schema.rest?.values
    const named = Object.keys(schema.fields ?? {}).filter(() => random() < 0.85)
    const keys = other || random() < 0.1 ? [...named, ...some()] : named
    const map = entries(keys, (name) => schema.fields?.[name] ?? other ?? k.json())
    return schema.lists && random() < 0.3 ? Object.values(map) : map
  }
  const valid = SCALARS.filter((value) => k.validate(schema, value).ok)
  return pick(valid.length > 0 && random() < 0.75 ? valid : SCALARS)
}

/** A small seeded generator of numbers from 0 to 1. */
export function seeded(seed) {
  let state = seed >>> 0
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}
