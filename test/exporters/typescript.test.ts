import fc from 'fast-check'
import { toTypeScript } from 'kairos-rest/exporters'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { namedToTypeScript } from '../../src/exporters/typescript/document.ts'
import { NOTATIONS, near, seeded } from './arbitraries.ts'
import { folder, HOSTILE, server } from './samples.ts'

const OPTIONS = {
  strict: true,
  noEmit: true,
  lib: ['lib.es5.d.ts'],
  types: [],
  target: ts.ScriptTarget.ES2022,
  skipLibCheck: true,
}

/** What tsc has against modules in which each good value must fit the type, and each bad one must not. */
function complaints(modules) {
  const files = new Map(
    modules.map(({ types, name = 'Root', good, bad = [] }, index) => {
      const use = (value, at) => `export const value${at}: ${name} = ${JSON.stringify(value)}`
      const uses = [...good, ...bad].map(
        (value, at) => (at < good.length ? '' : '// @ts-expect-error\n') + use(value, at),
      )
      return [`/module${index}.ts`, [types, ...uses].join('\n')]
    }),
  )
  const host = ts.createCompilerHost(OPTIONS)
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file)
  const found = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], OPTIONS, host))
  return found.map(
    ({ file, start, messageText }) =>
      `${ts.flattenDiagnosticMessageText(messageText, '\n')}\n${file.text.slice(start).split('\n')[0]}`,
  )
}

test('tsc takes valid values and refuses invalid ones', () => {
  const book = shorthand(
    { title: 'string', state: 'enum(draft|live) = draft', price: 'decimal(5,2)', tags: 'set<int|bool>' },
    { unknownKeys: 'reject' },
  )
  const full = { title: 'a', state: 'live', price: '1.00', tags: [1, true] }
  const serving = (extra) => ({ server: { host: 'a', port: '80', ...extra } })
  const wrongBooks = [
    { ...full, title: 1 },
    { ...full, state: 'gone' },
    { ...full, tags: ['a'] },
    { ...full, more: 1 },
    { price: '1' },
  ]
  const modules = [
    { types: toTypeScript(book), good: [full, { title: 'a', price: 1 }], bad: wrongBooks },
    {
      types: toTypeScript(book, { side: 'output', name: 'Book' }),
      name: 'Book',
      good: [full],
      bad: [
        { ...full, price: 1 },
        { ...full, state: undefined },
      ],
    },
    {
      types: toTypeScript(folder),
      good: [{ name: 'a', folders: [{ name: 'b', folders: [] }] }],
      bad: [{ name: 'a', folders: [{ name: 'b', folders: [{}] }] }],
    },
    {
      types: toTypeScript(server),
      good: [
        serving({ tls: 'true', level: null, routes: [{ to: 'a', fallback: { to: 'b' } }] }),
        serving({ routes: { a: { to: 1 } } }),
      ],
      bad: [
        serving({ tls: 1 }),
        serving({ level: 'loud' }),
        serving({ routes: [{ to: 'a', fallback: {} }] }),
        {},
      ],
    },
    { types: toTypeScript(k.struct({})), good: [{}], bad: [{ a: 1 }, 'text'] },
    { types: toTypeScript(k.listOf(k.oneOf([-1]))), good: [[-1]], bad: [[1]] },
    {
      types: toTypeScript(k.struct({ constructor: k.optional(k.string()) })),
      good: [{}, { constructor: 'a' }],
      bad: [{ constructor: 1 }],
    },
    {
      types: namedToTypeScript(
        new Map([
          ['order lines', folder],
          ['class', k.bool()],
          ['2', k.int()],
        ]),
      ),
      name: 'OrderLines',
      good: [{ name: 'a' }],
      bad: [{}],
    },
  ]
  expect(complaints(modules)).toEqual([])
})

test('keys, values, names and descriptions stay text', () => {
  const field = k.withDefault(k.oneOf([HOSTILE]), HOSTILE, { description: HOSTILE })
  const part = k.lazy(() => k.refine(k.int(), () => true, HOSTILE), { name: HOSTILE })
  const types = toTypeScript(k.struct({ [HOSTILE]: field, part }, { description: '@ts-nocheck' }))
  expect(
    complaints([{ types, good: [{ [HOSTILE]: HOSTILE, part: 1 }], bad: [{ [HOSTILE]: 'a', part: 1 }] }]),
  ).toEqual([])
  expect(ts.createSourceFile('a.ts', types, OPTIONS.target).statements).toHaveLength(2)
})

test('the types of random schemas take all that validate takes, and all that it gives', () => {
  const random = seeded(4)
  const modules = NOTATIONS.flatMap(([, schemas]) => fc.sample(schemas, { seed: 4, numRuns: 50 })).flatMap(
    (schema) => {
      const inputs = Array.from({ length: 12 }, () => near(schema, random)).filter(
        (value) => k.validate(schema, value).ok,
      )
      const outputs = inputs.map((value) => k.parse(schema, value)).filter((value) => value !== undefined)
      return [
        { types: toTypeScript(schema), good: inputs },
        { types: toTypeScript(schema, { side: 'output' }), good: outputs },
      ]
    },
  )
  expect(modules.flatMap(({ good }) => good).length).toBeGreaterThan(500)
  expect(complaints(modules)).toEqual([])
})
