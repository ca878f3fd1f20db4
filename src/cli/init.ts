import type { Command } from 'commander'
import type { InitFlags } from './init/run.ts'

const EXAMPLES = `
Examples:
  $ kairos init
  $ kairos migrate
  $ kairos init --from library.db -o described.yaml

A server's database is named by its URL, such as postgres://user@localhost/shop.`

export function addInit(program: Command): void {
  program
    .command('init')
    .description('Write an API file: a starter, or one that describes a database')
    .option('--from <source>', 'an SQLite file, or the URL of a PostgreSQL or MySQL database')
    .option('-o, --output <file>', 'the file to write, which must not exist', 'kairos.yaml')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: InitFlags) => {
      const { runInit } = await import('./init/run.ts')
      await runInit(flags)
    })
}
