import { toMarkdown } from 'kairos-rest/exporters'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { marked } from 'marked'
import { expect, test } from 'vitest'
import { namedToMarkdown } from '../../src/exporters/markdown/document.ts'
import { folder, HOSTILE, server } from './samples.ts'

test('each key has a row with its type, rules, default and description', () => {
  const written = {
    name: 'string(1..20) -- Shown in lists',
    port: 'int(1..) = 80',
    'lines[]+': { sku: 'pattern(/^\\d+$/)' },
    tags: 'set<string>',
  }
  expect(toMarkdown(shorthand(written, { unknownKeys: 'reject' }), { title: 'Shop' }).split('\n')).toEqual([
    '# Shop',
    '',
    '| Key | Type | Required | Default | Description |',
    '| --- | --- | --- | --- | --- |',
    '| `name` | text (from 1 to 20 characters) | yes |  | Shown in lists |',
    '| `port` | integer (at least 1) | no | `80` |  |',
    '| `lines` | list (at least 1 item) of map | yes |  |  |',
    '| `lines[].sku` | text (matches `/^\\d+$/`) | yes |  |  |',
    '| `tags` | set of text | no | `[]` |  |',
    '',
  ])
})

test('a recursive part has a section, which its uses link to', () => {
  const page = toMarkdown(server)
  expect(page.match(/^## route$/gm)).toHaveLength(1)
  expect(page).toContain('| `fallback` | [route](#route) |')
  expect(namedToMarkdown(new Map([['folders', folder]]))).toMatch(
    /^# Schema\n\n## folders\n.*list of \[folders\]\(#folders\)/s,
  )
})

test('the keys of a choice say which option they belong to', () => {
  const page = toMarkdown(
    k.struct({ to: k.union([k.struct({ dir: k.string() }), k.bool(), k.struct({ ttl: k.int() })]) }),
  )
  expect(page).toContain('map (option 1) or boolean or map (option 2)')
  expect(page).toContain('`to (option 2).ttl`')
})

test('keys and descriptions stay text for a renderer', () => {
  const field = k.withDefault(k.oneOf([HOSTILE, 'a|b']), HOSTILE, { description: HOSTILE })
  const part = k.lazy(() => k.custom(HOSTILE, () => true), { name: HOSTILE, description: '1. _x_' })
  const html = marked.parse(
    toMarkdown(k.struct({ [HOSTILE]: field, part }, { description: `- ${HOSTILE}` }), { title: HOSTILE }),
  )
  const tags = new Set(html.match(/(?<=<)\w+/g))
  expect([...tags].sort().join(' ')).toBe('a br code h1 h2 li p table tbody td th thead tr ul')
  expect(html.match(/<a /g)).toHaveLength(1)
  expect(html.match(/<td>/g)).toHaveLength(10)
  expect(html).toContain('| \\| [x](y) # *b*')
})
