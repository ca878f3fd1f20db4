import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { root } from '../support/command.ts'

test('with a definition of builders, listeners get typed rows', () => {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
  }
  const program = ts.createProgram([join(root, 'test/rest/fixtures/typed-rows.ts')], options)
  const errors = ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost(options))
  expect(errors).toBe('')
})
