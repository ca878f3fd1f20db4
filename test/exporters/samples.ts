import { MetaYaml } from 'kairos-rest/metayaml'
import * as k from 'kairos-rest/schema'
import { array, choice, node, partial, prototype, required, text } from '../metayaml/support.ts'

/** Text that would end a comment, a string, a tag or a table cell. */
export const HOSTILE = '*/ --> ]]> </a> <script>"\'`&amp; | \\| [x](y) # *b* @ts-nocheck\n\u2028\0 end'

export const folder = k.struct({
  name: k.string({ description: 'What it is called' }),
  folders: k.optional(k.listOf(k.lazy(() => folder, { name: 'Folder' }))),
})

export const server = {
  root: array({
    server: array(
      {
        host: node('text', { ...required, _not_empty: true }),
        port: node('number', required),
        tls: node('boolean'),
        level: node('enum', { _values: ['info', 'warn'] }),
        tag: node('pattern', { _pattern: '/^v\\d+$/i' }),
        workers: choice([node('number'), node('enum', { _values: ['auto'] })]),
        routes: prototype(partial('route')),
      },
      required,
    ),
  }),
  partials: {
    route: array({
      to: node('text', required),
      weight: node('number'),
      fallback: partial('route'),
      note: text,
    }),
  },
}

export const serverSchema = new MetaYaml(server, true).toSchema()

/** What an exporter reports, as `path: message`. */
export function warningsOf(exporter, schema, options = {}) {
  const lines = []
  exporter(schema, {
    ...options,
    onWarning: ({ path, message }) => lines.push(`${path.join('.')}: ${message}`),
  })
  return lines
}
