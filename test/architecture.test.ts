import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { root } from './support/command.ts'

const data = {
  schema: [],
  notations: ['schema'],
  exporters: ['schema', 'notations'],
  formats: [],
  config: ['schema', 'notations', 'formats'],
  'json-schema': ['schema', 'notations', 'formats', 'config'],
  controller: [],
  loader: ['controller'],
  model: ['schema', 'notations', 'config'],
  query: ['schema', 'formats', 'model'],
  stores: ['schema', 'formats', 'model', 'controller', 'loader', 'query'],
  migration: ['schema', 'formats', 'model', 'controller', 'query', 'stores'],
  ingest: ['schema', 'formats', 'model', 'query', 'stores'],
}
/** Each of these may import the folders above, and those before it. */
const server = ['pipeline', 'http', 'resources', 'features', 'rest', 'node', 'cli']
const mayImport = {
  ...data,
  ...Object.fromEntries(server.map((name, at) => [name, [...Object.keys(data), ...server.slice(0, at)]])),
}

const source = join(root, 'src')
const everyImport = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    // This finds imports of types and dynamic imports too.
    ts
      .preProcessFile(readFileSync(join(source, file), 'utf8'))
      .importedFiles.map(({ fileName }) => ({ file, specifier: fileName })),
  )
const packages = everyImport.filter(({ specifier }) => !specifier.startsWith('.'))
const imports = everyImport
  .filter(({ specifier }) => specifier.startsWith('.'))
  .map(({ file, specifier }) => [file, join(dirname(file), specifier)])

const topOf = (file, depth = 1) => file.split(sep).slice(0, depth).join('/')

/** The circles that a depth-first search meets, each as its path. There are none only if the graph has none. */
function circlesIn(edges) {
  const targets = new Map()
  for (const [from, to] of edges) targets.set(from, (targets.get(from) ?? new Set()).add(to))
  const done = new Set()
  const circles = []
  const visit = (node, path) => {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node].join(' → '))
    else if (!done.has(node)) {
      for (const next of targets.get(node) ?? []) visit(next, [...path, node])
      done.add(node)
    }
  }
  for (const node of targets.keys()) visit(node, [])
  return circles
}

/** The two sibling folders that an import leads from and to, if it does. */
function siblingsOf([from, to]) {
  const [left, right] = [dirname(from).split(sep), dirname(to).split(sep)]
  const depth = left.findIndex((name, at) => name !== right[at]) + 1
  return depth > 0 && depth <= right.length ? [[topOf(from, depth), topOf(to, depth)]] : []
}

test('the search for circles finds one', () => {
  const edges = [
    ['x/a/1.ts', 'x/b/1.ts'],
    ['x/b/2.ts', 'x/a/deep/2.ts'],
  ].map((edge) => edge.map((file) => join(file)))
  expect(circlesIn(edges)).toEqual([])
  expect(circlesIn(edges.flatMap(siblingsOf))).toEqual(['x/a → x/b → x/a'])
})

test('no file is in an import circle, types included', () => {
  expect(circlesIn(imports)).toEqual([])
})

test('no sibling folders are in an import circle', () => {
  expect(circlesIn(imports.flatMap(siblingsOf))).toEqual([])
})

test('a folder imports only the folders that are listed for it', () => {
  const allowed = ([from, to]) => topOf(from) === topOf(to) || mayImport[topOf(from)].includes(topOf(to))
  expect(imports.filter((edge) => !allowed(edge))).toEqual([])
})

test('no feature imports another, and the server names them in one list', () => {
  const outside = imports.filter(([from, to]) => topOf(to) === 'features' && topOf(from, 2) !== topOf(to, 2))
  const importers = new Set(
    outside.map(([from]) => from).filter((from) => !['node', 'cli'].includes(topOf(from))),
  )
  expect([...importers]).toEqual([join('rest', 'features.ts')])
})

test('schemas, notations and exporters need neither Node nor a package', () => {
  expect(packages.filter(({ file }) => ['schema', 'notations', 'exporters'].includes(topOf(file)))).toEqual(
    [],
  )
})

test('only the SQL store imports a database driver', () => {
  const drivers = packages.filter(({ specifier }) => /^(pg|mysql2|better-sqlite3)(\/|$)/.test(specifier))
  expect(drivers.filter(({ file }) => topOf(file, 2) !== 'stores/sql')).toEqual([])
})
