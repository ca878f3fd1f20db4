import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { root } from '../support/command.ts'

test('the built types infer what the schemas give', () => {
  const options = {
    strict: true,
    noEmit: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  }
  const program = ts.createProgram([join(root, 'test/schema/fixtures/inference.ts')], options)
  const errors = ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost(options))
  expect(errors).toBe('')
})
