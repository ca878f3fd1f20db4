// Lists all that programs can rely on, one promise a line: exports and their types, commands and flags, and the
// keys of the API file. Run by itself, it adds what is new to test/package/surface.txt, and removes nothing.
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))
const { name: packageName, exports, bin } = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'))

const printer = ts.createPrinter({ removeComments: true })
const isOurs = (node) => !node.getSourceFile().fileName.includes('node_modules')

/** As it is declared, which unlike a resolved type does not change with unrelated edits. */
function textOf(node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
  return text.replace(/^(?:export |declare )+|;$/g, '').replace(/\s+/g, ' ')
}

function* describeMembers(checker, symbol) {
  const types = [checker.getDeclaredTypeOfSymbol(symbol)]
  if (symbol.flags & ts.SymbolFlags.Class) types.push(checker.getTypeOfSymbol(symbol))
  for (const type of types) {
    const members = checker.getPropertiesOfType(type).flatMap((member) => member.declarations ?? [])
    const constructors = type.getConstructSignatures().flatMap(({ declaration }) => declaration ?? [])
    yield* [...members, ...constructors]
      .filter(isOurs)
      .map(textOf)
      .filter((text) => !/^(?:#|private )/.test(text))
  }
}

function* describe(checker, symbol) {
  if (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) {
    yield symbol.flags & ts.SymbolFlags.Class ? 'class' : 'interface'
    yield* describeMembers(checker, symbol)
    return
  }
  for (const node of symbol.declarations) {
    // A union may gain options, so each has a line of its own.
    const isUnion = ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type)
    yield* isUnion ? node.type.types.map((option) => `| ${textOf(option)}`) : [textOf(node)]
  }
}

function* exported() {
  const entries = Object.entries(exports).map(([entry, path]) => [packageName + entry.slice(1), path])
  const typesOf = (path) => inRoot(path.replace(/\.js$/, '.d.ts'))
  const modules = entries.filter(([, path]) => path.endsWith('.js'))
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
  }
  const program = ts.createProgram(
    modules.map(([, path]) => typesOf(path)),
    options,
  )
  const checker = program.getTypeChecker()
  for (const [entry] of entries) yield entry
  for (const [entry, path] of modules) {
    for (const symbol of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(typesOf(path))),
    )) {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      for (const line of describe(checker, target)) yield `${entry} ${symbol.name}: ${line}`
    }
  }
}

function* commands() {
  const help = (...args) =>
    execFileSync(process.execPath, [inRoot(bin.kairos), ...args, '--help'], { encoding: 'utf8' })
  for (const [, command] of help()
    .split('Commands:')[1]
    .split('\n\n')[0]
    .matchAll(/^ {2}(?!help)(\w+)/gm)) {
    const text = help(command)
    yield `command ${/^Usage: (.*)/.exec(text)[1]}`
    for (const [, flag] of text.matchAll(/^ {2}(-\S.*?)(?: {2}|$)/gm))
      yield `command kairos ${command} ${flag}`
  }
}

function* keysOf(schema, path) {
  for (const [key, inner] of Object.entries(schema.properties ?? {})) {
    yield `key ${path}${key}`
    yield* keysOf(inner, `${path}${key}.`)
  }
  for (const value of schema.enum ?? []) yield `key ${path.slice(0, -1)} = ${value}`
  for (const option of schema.anyOf ?? []) yield* keysOf(option, path)
  if (typeof schema.additionalProperties === 'object') yield* keysOf(schema.additionalProperties, `${path}*.`)
}

export function currentSurface() {
  const keys = keysOf(JSON.parse(readFileSync(inRoot('dist/kairos.schema.json'), 'utf8')), '')
  return [...new Set([...exported(), ...commands(), ...keys])].sort()
}

const LIST = inRoot('test/package/surface.txt')

export const promisedSurface = () => readFileSync(LIST, 'utf8').split('\n').filter(Boolean)

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(LIST, `${[...new Set([...promisedSurface(), ...currentSurface()])].sort().join('\n')}\n`)
}
