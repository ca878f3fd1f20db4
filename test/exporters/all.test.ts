import { ArrayNode, IntegerNode, RootNode } from 'kairos-rest/config-tree'
import { toJsonSchema, toMarkdown, toTypeScript, toXsd } from 'kairos-rest/exporters'
import { MetaYaml } from 'kairos-rest/metayaml'
import * as k from 'kairos-rest/schema'
import { Config, shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { array, choice, partial, prototype, text } from '../metayaml/support.ts'
import { server, serverSchema, warningsOf } from './samples.ts'

describe.each([toJsonSchema, toXsd, toTypeScript, toMarkdown].map((exporter) => [exporter.name, exporter]))(
  '%s',
  (_, exporter) => {
    const asText = (schema) => JSON.stringify(exporter(schema))

    test('takes every notation, built or as written', () => {
      const written = { port: 'int' }
      const tree = new RootNode('app').addChild('db', new ArrayNode().addChild('port', new IntegerNode()))
      for (const source of [server, new MetaYaml(server)])
        expect(exporter(source)).toEqual(exporter(serverSchema))
      for (const source of [written, new Config().build(written)])
        expect(exporter(source)).toEqual(exporter(shorthand(written)))
      expect(asText(tree)).toContain('port')
    })

    test.each([[undefined], [7], [k.string], [{ port: 'itn' }]])('refuses %s', (source) => {
      expect(() => exporter(source)).toThrow(k.SchemaError)
    })

    test("reports a user's code with its path, to the caller and in the export", () => {
      const schema = k.struct({
        rows: k.listOf(
          k.struct({ even: k.refine(k.bool(), () => true), hue: k.custom('a hue', () => true) }),
        ),
      })
      expect(warningsOf(exporter, schema).filter((line) => line.startsWith('rows.'))).toEqual([
        expect.stringMatching(/^rows\.\*\.even: .*refine/),
        expect.stringMatching(/^rows\.\*\.hue: .*a hue/),
      ])
      expect(asText(schema).replaceAll('\\', '')).toContain('rows[*].even')
    })

    test('reports nothing where all can be said', () => {
      expect(warningsOf(exporter, k.struct({ a: k.string(), b: k.optional(k.listOf(k.bool())) }))).toEqual([])
    })

    test('looks once at a partial that many choices share', () => {
      const partials = { p40: text }
      for (let level = 0; level < 40; level++)
        partials[`p${level}`] = choice([partial(`p${level + 1}`), partial(`p${level + 1}`)])
      expect(asText({ root: array({ value: partial('p0') }), partials })).toContain('value')
    })

    test('does not double in size with each prototype', () => {
      let root = text
      for (let level = 0; level < 40; level++) root = prototype(array({ inner: root }))
      expect(asText({ root }).length).toBeLessThan(300_000)
    })
  },
)

test('a lazy schema that never ends is refused', () => {
  const endless = () => k.struct({ next: k.optional(k.lazy(endless)) })
  expect(() => toJsonSchema(endless())).toThrow(/more than 10000 named parts/)
})
