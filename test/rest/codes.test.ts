import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { HttpError } from 'kairos-rest'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/model/limits.ts'
import { root } from '../support/command.ts'

const read = (file) => readFileSync(join(root, file), 'utf8')

/** Where answers are made. The hooks file's faults are told on start, and never over HTTP. */
const sources = ['src/rest', 'src/node', 'src/loader', 'src/stores/http']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('hooks.ts'))
  .concat('src/schema/issues.ts')

/** The texts that an expression or a type can come to. */
function textsOf(node) {
  if (!node) return []
  if (ts.isStringLiteral(node)) return [node.text]
  if (ts.isLiteralTypeNode(node)) return textsOf(node.literal)
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(textsOf)
  if (ts.isBinaryExpression(node)) return [node.left, node.right].flatMap(textsOf)
  return (node.types ?? node.elements ?? []).flatMap(textsOf)
}

const PLACE_OF_CODE = { fieldError: 1, badParameter: 3, unauthenticated: 1 }

function codesAt(node) {
  const name = (node.name ?? node.expression)?.text
  if (ts.isNewExpression(node) && name === 'HttpError') {
    const [status, , options] = node.arguments
    const hasDefault = ts.isNumericLiteral(status) && !/\bcode\b|^options$/.test(options?.getText() ?? '')
    return hasDefault ? [new HttpError(Number(status.text)).code] : []
  }
  if (ts.isCallExpression(node)) return textsOf(node.arguments[PLACE_OF_CODE[name]])
  if (name === 'code') return textsOf(node.initializer)
  if (name === 'IssueCode') return textsOf(node.type)
  if (name === 'STORE_REFUSALS')
    return node.initializer?.properties.flatMap((entry) => textsOf(entry.initializer)) ?? []
  return []
}

test('docs/errors.md has every code of the source, and no other', () => {
  // A store's kind of refusal is also the code of its fault.
  const used = new Set(['invalid'])
  const visit = (node) => {
    for (const code of codesAt(node)) used.add(code)
    ts.forEachChild(node, visit)
  }
  for (const file of sources) visit(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true))

  const tables = read('docs/errors.md').split('## Codes of problems')[1]
  const cells = [...tables.matchAll(/^(?:\| [\d, ]+ )?\| (`[^|]+`) \|/gm)]
  const documented = new Set(cells.flatMap(([, cell]) => cell.match(/\w+/g)))
  expect([...documented].sort()).toEqual([...used].sort())
})

test('docs/http.md has every limit of a request, with its default', () => {
  const page = read('docs/http.md')
  for (const [name, value] of Object.entries(DEFAULT_LIMITS).filter(([key]) => !key.startsWith('source'))) {
    const shown = name === 'bodyBytes' ? `${value / 2 ** 20} MiB` : value.toLocaleString('en')
    expect(page).toContain(`| \`${name}\` | ${shown} |`)
  }
})
