import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { HttpError } from 'kairos-rest'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { DEFAULT_BATCH_REQUESTS } from '../../src/features/batch/index.ts'
import { DEFAULT_LIMITS } from '../../src/model/limits.ts'
import { root } from '../support/command.ts'

const read = (file) => readFileSync(join(root, file), 'utf8')

/** Where answers are made. Faults of the API file and of the hooks are reported on start, and never over HTTP. */
const sources = ['pipeline', 'http', 'resources', 'features', 'node', 'loader', 'stores/http']
  .map((folder) => join(root, 'src', folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith('.ts'))

const { options } = ts.parseJsonConfigFileContent(JSON.parse(read('tsconfig.json')), ts.sys, root)
const program = ts.createProgram(sources, options)
const checker = program.getTypeChecker()

const literalsOf = (type) =>
  (type.isUnion() ? type.types : [type]).flatMap((one) => (one.isLiteral() ? one.value : []))

function valuesOf(node) {
  const type = node && checker.getTypeAtLocation(node)
  // The errors of the file formats have codes of their own, which a client never sees.
  return type && type.aliasSymbol?.name !== 'FormatErrorCode' ? literalsOf(type) : []
}

/** The compiler says what can flow into a property or a parameter named `code`, whatever function it belongs to. */
function codesAt(node) {
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
    const at = checker.getResolvedSignature(node).parameters.findIndex(({ name }) => name === 'code')
    if (checker.getTypeAtLocation(node).symbol?.name !== 'HttpError' || !ts.isNewExpression(node)) {
      return valuesOf(node.arguments?.[at])
    }
    const [status, , more] = node.arguments
    const hasCode = more && checker.getTypeAtLocation(more).getProperty('code')
    return hasCode ? [] : valuesOf(status).map((number) => new HttpError(number).code)
  }
  if (node.name?.text !== 'code') return []
  if (ts.isShorthandPropertyAssignment(node)) return valuesOf(node.name)
  return ts.isPropertyAssignment(node) || ts.isParameter(node) || ts.isVariableDeclaration(node)
    ? valuesOf(node.initializer)
    : []
}

test('docs/errors.md has every code of the source, and no other', () => {
  const issues = checker.getSymbolAtLocation(program.getSourceFile(join(root, 'src/schema/issues.ts')))
  const used = new Set(literalsOf(checker.getDeclaredTypeOfSymbol(issues.exports.get('IssueCode'))))
  const visit = (node) => {
    for (const code of codesAt(node)) if (typeof code === 'string') used.add(code)
    ts.forEachChild(node, visit)
  }
  for (const file of sources) visit(program.getSourceFile(file))

  const tables = read('docs/errors.md').split('## Codes of problems')[1]
  const cells = [...tables.matchAll(/^(?:\| [\d, ]+ )?\| (`[^|]+`) \|/gm)]
  const documented = new Set(cells.flatMap(([, cell]) => cell.match(/\w+/g)))
  expect([...documented].sort()).toEqual([...used].sort())
})

test('docs/http.md has every limit of a request, with its default', () => {
  const page = read('docs/http.md')
  for (const [name, value] of Object.entries({
    ...DEFAULT_LIMITS,
    batchRequests: DEFAULT_BATCH_REQUESTS,
  }).filter(([key]) => !key.startsWith('source'))) {
    const shown = name === 'bodyBytes' ? `${value / 2 ** 20} MiB` : value.toLocaleString('en')
    expect(page).toContain(`| \`${name}\` | ${shown} |`)
  }
})
