#!/usr/bin/env node
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { addExport } from './export.ts'
import { CommandFailure, EXIT } from './failure.ts'
import { addImport } from './import.ts'
import { addInit } from './init.ts'
import { addMigrate } from './migrate.ts'
import { addServe } from './serve.ts'
import { addToken } from './token.ts'
import { addValidate } from './validate.ts'

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string }

const program = new Command('kairos')
  .description('Describe your data once. Get a REST API, checked configuration files, types and docs.')
  .version(version)
  .showHelpAfterError('Add --help to see the options and an example.')
  .exitOverride()

// A command loads its work only when it runs, so that each starts quickly.
const commands: ((program: Command) => void)[] = [
  addInit,
  addServe,
  addMigrate,
  addImport,
  addValidate,
  addToken,
  addExport,
]
for (const add of commands) add(program)

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.wrongCall
  } else if (error instanceof CommandFailure) {
    console.error(error.message)
    process.exitCode = error.exitCode
  } else {
    throw error
  }
}
