import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { root } from './support/command.ts'

const belowRest = {
  schema: [],
  notations: ['schema'],
  exporters: ['schema', 'notations'],
  formats: [],
  config: ['schema', 'notations', 'formats'],
  controller: [],
  loader: ['controller'],
  model: ['schema', 'notations', 'config'],
  stores: ['schema', 'formats', 'model', 'controller', 'loader'],
  migration: ['schema', 'formats', 'model', 'controller', 'stores'],
  ingest: ['schema', 'formats', 'model', 'stores'],
}
const mayImport = {
  ...belowRest,
  rest: Object.keys(belowRest),
  'json-schema': ['schema', 'notations', 'formats', 'config'],
  node: ['rest'],
  cli: [...Object.keys(belowRest), 'json-schema', 'rest', 'node'],
}

const source = join(root, 'src')
const imports = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(source, file), 'utf8'))
      .importedFiles.map(({ fileName: target }) => ({ file, from: file.split(sep)[0], target })),
  )

// Biome's noImportCycles holds the same for single files.
test('a folder imports only the folders below it', () => {
  const wrong = imports.filter(({ file, from, target }) => {
    if (!target.startsWith('.')) return false
    const [to] = relative(source, join(source, dirname(file), target)).split(sep)
    return to !== from && !mayImport[from].includes(to)
  })
  expect(wrong).toEqual([])
})

test('schemas, notations and exporters need neither Node nor a package', () => {
  const portable = imports.filter(({ from }) => ['schema', 'notations', 'exporters'].includes(from))
  expect(portable.filter(({ target }) => !target.startsWith('.'))).toEqual([])
})

test('only the SQL store imports a database driver', () => {
  const drivers = imports.filter(({ target }) => /^(kysely|pg|mysql2|better-sqlite3)(\/|$)/.test(target))
  expect(drivers.filter(({ file }) => !file.startsWith(join('stores', 'sql')))).toEqual([])
})
