#!/usr/bin/env node
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { asFailure } from './as-failure.ts'
import { addExport } from './export.ts'
import { EXIT } from './failure.ts'
import { addImport } from './import.ts'
import { addInit } from './init.ts'
import { addMigrate } from './migrate.ts'
import { addServe } from './serve.ts'
import { addToken } from './token.ts'
import { addValidate } from './validate.ts'

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string }

const FIRST_STEPS = `
To begin:
  $ kairos init
  $ kairos serve

"kairos COMMAND --help" has the options of a command, and an example.`

const program = new Command('kairos')
  .description('Describe your data once. Get a REST API, checked configuration files, types and docs.')
  .version(version)
  .showHelpAfterError('Add --help to see the options and an example.')
  .addHelpText('after', FIRST_STEPS)
  .exitOverride()

// A command loads its work only when it runs, so that each starts quickly.
for (const add of [addInit, addServe, addMigrate, addImport, addValidate, addToken, addExport]) add(program)

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.wrongCall
  } else {
    const failure = asFailure(error)
    if (!failure) throw error
    console.error(failure.message)
    process.exitCode = failure.exitCode
  }
}
