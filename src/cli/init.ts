import type { Command } from 'commander'
import { DEFAULT_API_FILE } from './flags.ts'
import type { InitFlags } from './init/run.ts'
import { withReadingFlags } from './reading-flags.ts'

const EXAMPLES = `
Examples:
  $ kairos init
  $ kairos migrate
  $ kairos init --from library.db -o described.yaml
  $ printf 'name,born\\nAda,1815-12-10\\n' > people.csv
  $ kairos init --from people.csv -o people.yaml

Name a server's database by its URL: postgres://user@localhost/shop.
Exit codes: 0 when done, 1 if the data is wrong, 2 if the call is.`

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .description('Write an API file: a starter, or one for a database or a file of data')
    .option(
      '--from <source>',
      'a db.json, a CSV or TSV file, an .xlsx workbook, an SQLite file, or the URL of a PostgreSQL or MySQL database',
    )
    .option('-o, --output <file>', 'the file to write, which must not exist', DEFAULT_API_FILE)
  withReadingFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (flags: InitFlags) => {
      const { runInit } = await import('./init/run.ts')
      await runInit(flags)
    })
}
