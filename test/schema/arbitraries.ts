import fc from 'fast-check'
import * as k from 'kairos-rest/schema'
import { createSchema } from '../../src/schema/create.ts'

// Each arbitrary gives `{ schema, data }`, where `data` is an arbitrary of values that mostly fit the schema.

export const HOSTILE = [
  '__proto__',
  'constructor',
  'toString',
  '',
  '0',
  '1',
  '"]; throw 1; //',
  "'",
  '`${process.exit(1)}`',
  '\\',
  '*/',
  '\n\u2028',
  '\ud800',
  '$&',
]

const key = fc.oneof(fc.constantFrom('a', 'b', 'c', 'value'), fc.constantFrom(...HOSTILE))
const stray = fc.constantFrom(
  ...[undefined, null, true, 0, -0, 1.5, 7n, 2n ** 60n, 2 ** 53, Number.NaN, '', '1', 'true', '😀😀'],
  ...[[], {}, [1], [[[]]], { a: { a: {} } }, new Date(0), new Map()],
)
const mostly = (data) => fc.oneof({ weight: 12, arbitrary: data }, stray)
const pair = (schema, data) => ({ schema, data: mostly(data) })
const among = (schema, ...values) => pair(schema, fc.constantFrom(...values))

const scalar = (options) => createSchema({ kind: 'scalar', types: ['string', 'number'], ...options })

const leaf = fc.constantFrom(
  among(k.string(), 'a', ''),
  among(k.string({ min: 2, max: 3 }), 'a', 'ab', 'abc', 'abcd', '😀', '😀😀😀'),
  among(k.string({ pattern: /^["'`/]+$/ }), '"', '/', 'x'),
  among(k.int(), 1, -5, 3n),
  among(k.int({ min: -1, max: 1 }), -2, -1, 0, 1, 2),
  among(k.float({ min: 0.5 }), 0.25, 0.5, 1e300, Infinity),
  among(k.bool(), true, false),
  among(k.bigint(), '007', 5, '12'),
  among(k.decimal(4, 2), '1.5', '1.50', 3, '1.234'),
  among(k.uuid(), 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'),
  among(k.datetime(), '2024-03-10T09:30:00+01:00', '2024-03-10T09:30:00Z'),
  among(k.oneOf(HOSTILE), ...HOSTILE),
  among(k.oneOf(['`${1}`', 0, null, 7n]), '`${1}`', 0, null, 7n),
  among(createSchema({ kind: 'oneOf', values: [1, true], loose: true }), 1, '1.0', 'true'),
  among(scalar({ numeric: true, notEmpty: true }), '1e3', '0.0', 4, 'x'),
  among(scalar({ pattern: /1/, notEmpty: true }), 1, '21', 2, ''),
  among(createSchema({ kind: 'json', notNull: true }), 1, [null], { a: undefined }, [undefined]),
  pair(k.json(), fc.jsonValue({ maxDepth: 3 })),
)

const maybe = (...values) => fc.constantFrom(undefined, undefined, ...values)
const bounds = { min: maybe(1), max: maybe(2) }

class Instance {}

/** Maps come with every kind of prototype, and sometimes as lists. */
const asMap = (entries) =>
  fc.tuple(entries, fc.nat(12)).map(([list, style]) => {
    const map = Object.fromEntries(list)
    if (style === 0) return Object.values(map)
    const prototype = [null, Instance.prototype, { a: 1, b: 'inherited' }][style - 1]
    return prototype === undefined ? map : Object.setPrototypeOf(map, prototype)
  })

const entriesOf = (data) => fc.array(fc.tuple(key, data), { maxLength: 2 })

function struct([fields, rest, options]) {
  const named = fc.tuple(...fields.map(([name, { data }]) => fc.tuple(fc.constant(name), data)))
  const others = fc.oneof(fc.constant([]), fc.constant([]), entriesOf(rest?.data ?? stray))
  const entries = fc.tuple(others, named, fc.boolean()).map(([first, second, sparse]) => {
    return [...first, ...second].filter(([, value]) => !sparse || value !== undefined)
  })
  const schema = createSchema({
    kind: 'struct',
    fields: Object.fromEntries(fields.map(([name, field]) => [name, field.schema])),
    rest: rest && createSchema({ kind: 'dict', values: rest.schema, max: 1 }),
    ...options,
  })
  return pair(schema, asMap(entries))
}

/** Schemas of every kind. Their callbacks note each call in `calls`. */
export function schemasWithData(calls = []) {
  const noted = (run) => (value) => {
    calls.push(value)
    return run(value)
  }
  const wrap = (inner, make, ...values) =>
    inner.map(({ schema, data }) =>
      pair(make(schema), values.length > 0 ? fc.oneof(data, fc.constantFrom(...values)) : data),
    )
  const node = (options) => (inner) => createSchema({ inner, ...options })
  return fc.letrec((tie) => {
    const part = tie('part')
    const structs = fc
      .tuple(
        fc.uniqueArray(fc.tuple(key, part), { maxLength: 3, selector: ([name]) => name }),
        fc.oneof(fc.constant(undefined), fc.constant(undefined), part),
        fc.record({
          unknownKeys: fc.constantFrom('reject', 'strip', 'keep'),
          lists: maybe('empty', 'asMap'),
          min: maybe(1),
        }),
      )
      .map(struct)
    const lists = fc
      .tuple(part, fc.record({ ...bounds, unique: maybe(true), emptyMap: maybe(true) }))
      .map(([{ schema, data }, options]) =>
        pair(createSchema({ kind: 'list', items: schema, ...options }), fc.array(data, { maxLength: 3 })),
      )
    const dicts = fc
      .tuple(part, fc.record({ ...bounds, keys: maybe('int'), lists: maybe('empty', 'asMap', 'keep') }))
      .map(([{ schema, data }, options]) =>
        pair(createSchema({ kind: 'dict', values: schema, ...options }), asMap(entriesOf(data))),
      )
    const unions = fc
      .array(part, { minLength: 1, maxLength: 3 })
      .map((parts) =>
        pair(k.union(parts.map(({ schema }) => schema)), fc.oneof(...parts.map(({ data }) => data))),
      )
    const wrappers = fc.oneof(
      wrap(part, k.optional, undefined),
      wrap(part, k.nullable, null),
      wrap(part, node({ kind: 'optional', nullIsMissing: true }), undefined, null),
      wrap(part, node({ kind: 'default', value: ['default'], nullIsMissing: true }), undefined, null),
      wrap(part, node({ kind: 'default', value: null }), undefined),
      wrap(part, (schema) => k.lazy(() => schema)),
    )
    const callbacks = fc.oneof(
      wrap(part, (schema) => k.refine(schema, noted(Boolean))),
      wrap(part, node({ kind: 'transform', run: noted((value) => (value === '' ? undefined : [value])) })),
      fc.constant(among(k.custom('something', noted(Boolean)), 0, 1)),
    )
    const kinds = [
      leaf,
      structs,
      structs,
      structs,
      lists,
      dicts,
      unions,
      unions,
      wrappers,
      wrappers,
      callbacks,
    ]
    return { part: fc.oneof({ maxDepth: 3, depthSize: 'xlarge' }, ...kinds) }
  }).part
}
