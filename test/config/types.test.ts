import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { folder, root } from '../support/command.ts'

const from = (entry) => JSON.stringify(join(root, 'dist', entry, 'index.js'))

test('the value has the type of its schema, read-only', () => {
  const source = `import { loadConfig } from ${from('config')}
    import { int, json, listOf, struct } from ${from('schema')}
    const config = loadConfig(struct({ ports: listOf(int()), extra: json() }), { files: [] })
    export const fine: [number | undefined, unknown] = [config.ports[0], config.extra]
    export const wrong: readonly string[] = config.ports
    config.ports.push(1)
    config.extra = null`
  const file = join(folder({ 'use.mts': source }), 'use.mts')
  const options = { strict: true, skipLibCheck: true, types: [], module: ts.ModuleKind.NodeNext }
  const program = ts.createProgram([file], options)
  const faults = program.getSemanticDiagnostics(program.getSourceFile(file))
  expect(faults.map((fault) => fault.file.getLineAndCharacterOfPosition(fault.start).line + 1)).toEqual([
    5, 6, 7,
  ])
})
