import * as k from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'

const { dict, int, lazy, listOf, oneOf, optional, parse, refine, string, struct, union, validate } = k

const faults = (schema, data, options) =>
  (validate(schema, data, options).issues ?? []).map(({ path, code }) => `${path.join('/')} ${code}`.trim())

describe('a nested struct', () => {
  const album = struct({
    title: string(),
    live: k.bool(),
    year: int(),
    genres: listOf(string()),
    covers: dict(struct({ file: string(), width: int() })),
  })
  const data = {
    title: 'Tides',
    live: false,
    year: 0,
    genres: [],
    covers: { front: { file: 'f', width: 9 } },
  }

  test('gives valid data back as it is', () => {
    expect(parse(album, data)).toBe(data)
  })

  test('reports every fault at its path', () => {
    const wrong = { titel: 'x', live: 1, year: 1.5, genres: ['a', null], covers: { back: { file: 'b' } } }
    expect(faults(album, wrong)).toEqual([
      'title missing',
      'live invalid_type',
      'year invalid_type',
      'genres/1 invalid_type',
      'covers/back/width missing',
      'titel unknown_key',
    ])
    expect(() => parse(album, wrong)).toThrow(k.ValidationError)
    expect(() => parse(album, wrong)).toThrow('titel: Unknown key "titel". Did you mean "title"?')
  })

  test('is frozen data that a processor can walk', () => {
    expect(Object.isFrozen(album) && Object.isFrozen(album.fields)).toBe(true)
    expect(JSON.parse(JSON.stringify(album.fields.genres))).toEqual({
      kind: 'list',
      items: { kind: 'string' },
    })
  })
})

test.each([
  [string({ max: 3 }), '😀😀😀', '😀😀😀'],
  [k.float(), 3, 3],
  [k.float(), 10n ** 20n, 1e20],
  [k.bigint(), 9007199254740993n, '9007199254740993'],
  [k.bigint(), '-007', '-7'],
  [k.decimal(10, 2), 0.99, '0.99'],
  [k.decimal(10, 2), '5', '5.00'],
  [k.decimal(10, 2), '-0.000', '0.00'],
  [k.decimal(), 1e-7, '0.0000001'],
  [k.decimal(), '123456789012345678901234567890.50', '123456789012345678901234567890.5'],
  [k.date(), '2024-02-29', '2024-02-29'],
  [k.datetime(), '2024-03-10T00:30:00.1200+01:00', '2024-03-09T23:30:00.12Z'],
  [k.uuid(), 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  [k.bytes(), 'aGk', 'aGk='],
  [k.email(), 'a.b+c@example.com', 'a.b+c@example.com'],
  [k.url(), 'postgres://db:5432/x', 'postgres://db:5432/x'],
  [k.json(), { id: 2n ** 64n }, { id: 2n ** 64n }],
  [k.nullable(int()), null, null],
  [oneOf('a', 'b'), 'b', 'b'],
  [union(int(), string()), 'a', 'a'],
  [listOf(k.json(), { unique: true }), [1, '1', 1], [1, '1']],
])('case %# comes out in its one form', (schema, input, output) => {
  expect(parse(schema, input)).toEqual(output)
})

test.each([
  [string({ min: 2 }), '😀', 'too_small'],
  [string({ pattern: /^a/ }), 'ba', 'invalid_format'],
  [int({ max: 5 }), 6, 'too_big'],
  [int(), 2 ** 53, 'inexact'],
  [int(), 9007199254740993n, 'inexact'],
  [k.float(), Number.NaN, 'invalid_type'],
  [k.bigint(), 2 ** 60, 'inexact'],
  [k.decimal(4, 2), '1.005', 'inexact'],
  [k.decimal(4, 2), 100, 'too_big'],
  [k.decimal(), 0.1 + 0.2, 'inexact'],
  [k.date(), '2023-02-29', 'invalid_format'],
  [k.datetime(), '2024-03-10T09:30:00', 'invalid_format'],
  [k.datetime(), '2024-03-10T09:30:00.1234567Z', 'inexact'],
  [k.email(), 'a@b@example.com', 'invalid_format'],
  [k.url(), 'example.com', 'invalid_format'],
  [k.bytes(), 'a', 'invalid_format'],
  [k.json(), new Date(0), 'invalid_type'],
  [optional(int()), null, 'invalid_type'],
  [listOf(int(), { min: 1 }), [], 'too_small'],
  [dict(int()), [], 'invalid_type'],
])('case %# is refused', (schema, input, code) => {
  expect(faults(schema, input)).toEqual([code])
})

describe('structs', () => {
  test('strip or keep unknown keys when told to, and never change the input', () => {
    const data = Object.freeze({ a: 1, b: 2 })
    expect(parse(struct({ a: int() }, { unknownKeys: 'strip' }), data)).toEqual({ a: 1 })
    expect(parse(struct({ a: int() }, { unknownKeys: 'keep' }), data)).toEqual({ a: 1, b: 2 })
  })

  test('give each result its own copy of a default', () => {
    const schema = struct({ tags: k.withDefault(listOf(string()), ['new']) })
    parse(schema, {}).tags.push('changed')
    expect(parse(schema, {})).toEqual({ tags: ['new'] })
  })

  test('treat __proto__ and constructor as ordinary keys', () => {
    const value = parse(dict(k.bigint()), JSON.parse('{"__proto__":1,"constructor":2}'))
    expect(JSON.stringify(value)).toBe('{"__proto__":"1","constructor":"2"}')
    expect(faults(struct({ constructor: int() }), {})).toEqual(['constructor missing'])
  })
})

describe('issues', () => {
  test('stop at 100', () => {
    expect(faults(listOf(int()), Array(5000).fill('x'))).toHaveLength(100)
  })

  test('never hold the value', () => {
    for (const schema of [int(), k.email(), oneOf(['a']), string({ max: 2 }), k.decimal(), listOf(int())]) {
      expect(JSON.stringify(validate(schema, 'hunter2').issues)).not.toContain('hunter2')
    }
  })

  test('name the nearest option', () => {
    expect(validate(oneOf(['draft', 'live']), 'darft').issues[0].hint).toBe('Did you mean "draft"?')
    expect(validate(oneOf(['draft', 'live']), 'archived').issues[0].hint).toBeUndefined()
  })
})

describe('unions', () => {
  test('report the branch that came closest', () => {
    const circle = struct({ kind: oneOf(['circle']), radius: int() })
    const box = struct({ kind: oneOf(['box']), width: int(), height: int() })
    expect(faults(union([string(), circle, box]), { kind: 'box', width: 'x' })).toEqual([
      'width invalid_type',
      'height missing',
    ])
    expect(validate(union([int(), string()]), true).issues[0].message).toBe(
      'Expected an integer or text, found a boolean.',
    )
  })

  test('leave the keys that a failed branch would strip', () => {
    const schema = union([struct({ a: int() }, { unknownKeys: 'strip' }), struct({ a: string(), b: int() })])
    expect(parse(schema, { a: 'x', b: 1 })).toEqual({ a: 'x', b: 1 })
  })
})

describe('callbacks', () => {
  test('see only values that fit, once, even through several branches', () => {
    const seen = []
    const even = refine(int(), (value) => seen.push(value) > 0 && value % 2 === 0, 'Must be even.')
    const schema = union([struct({ n: even, a: int() }), struct({ n: even, b: int() })])
    expect(validate(schema, { n: 3, b: 1 }).issues).toEqual([
      { path: ['n'], code: 'custom', message: 'Must be even.' },
    ])
    validate(schema, { n: 'x', b: 1 })
    expect(seen).toEqual([3])
  })

  test('make types of your own', () => {
    const isDate = (value) => value instanceof Date
    expect(validate(k.custom('a Date', isDate), new Date(0)).ok).toBe(true)
    expect(validate(k.custom('a Date', isDate), 0).issues[0].message).toBe('Expected a Date, found a number.')
    expect(validate(k.custom(isDate), 0).ok).toBe(false)
  })

  test('may not be asynchronous', () => {
    expect(() =>
      validate(
        refine(int(), async () => false),
        1,
      ),
    ).toThrow(k.SchemaError)
  })
})

describe('recursion', () => {
  const tree = struct({ children: listOf(lazy(() => tree)) })
  const nested = (levels) =>
    Array.from({ length: levels }).reduce((child) => ({ children: [child] }), { children: [] })

  test('goes as deep as the limit', () => {
    expect(validate(tree, nested(49)).ok).toBe(true)
    expect(validate(tree, nested(50)).issues).toMatchObject([{ code: 'too_deep' }])
    expect(validate(tree, nested(50), { maxDepth: 200 }).ok).toBe(true)
  })

  test.each([100, 500, Infinity])('makes cyclic data an issue, with a limit of %d', (maxDepth) => {
    const loop = { children: [] }
    loop.children.push(loop, loop)
    for (const schema of [tree, k.json()]) {
      expect(validate(schema, loop, { maxDepth }).issues).toMatchObject([{ code: 'too_deep' }])
      expect(k.compile(schema, { maxDepth })(loop).issues).toMatchObject([{ code: 'too_deep' }])
    }
  })

  test('refuses a loop that reads no data', () => {
    const loop = lazy(() => union([int(), loop]))
    expect(() => validate(loop, 'x')).toThrow('leads back to itself')
  })
})

test.each([
  [() => string({ mni: 1 }), 'Did you mean "min"?'],
  [() => string({ min: 3, max: 2 }), 'above the maximum'],
  [() => string({ pattern: /a/y }), 'without the flag y'],
  [() => struct({ a: string }), 'a: Expected a schema. Call the builder'],
  [() => k.withDefault(int(), 'x'), 'The default does not fit'],
  [() => k.decimal(2, 3), 'Expected a precision'],
  [() => oneOf([]), 'Expected a list'],
  [() => union([]), 'Expected a list'],
])('wrong schema %# is refused when it is built', (build, message) => {
  expect(build).toThrow(k.SchemaError)
  expect(build).toThrow(message)
})

test('a pattern with the flag g gives the same verdict each time', () => {
  const schema = listOf(string({ pattern: /a/g }))
  expect(faults(schema, ['a', 'a', 'b', 'a'])).toEqual(['2 invalid_format'])
  expect(k.compile(schema)(['a', 'a']).ok).toBe(true)
})

test.each(['Must be even.', { message: 'Must be even.' }])(
  'custom takes the message %j, as refine does',
  (message) => {
    const even = k.custom((value) => value % 2 === 0, message)
    expect(validate(even, 1).issues).toEqual([{ path: [], code: 'custom', message: 'Must be even.' }])
  },
)
