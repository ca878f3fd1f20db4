import type { Command } from 'commander'
import { DEFAULT_API_FILE, databaseFlag } from './flags.ts'
import type { ImportFlags } from './import/run.ts'
import { withReadingFlags } from './reading-flags.ts'

const EXAMPLES = `
Examples:
  $ echo 'resources: { books: { fields: { title: string, pages: int } } }' > books.yaml
  $ printf 'Title;Pages\\nEmma;474\\n' > books.csv
  $ kairos import books books.csv --api books.yaml
  $ echo '{ "id": 1, "pages": 480 }' | kairos import books - --api books.yaml --upsert

Exit codes: 0 when stored, 1 if the data is wrong, 2 if the call or API file is.`

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description('Store the rows of a CSV, TSV, .xlsx, JSON or JSON Lines file: all of them, or none')
    .argument('<resource>', 'the resource that gets the rows')
    .argument('<data>', 'the file, or - for standard input')
    .option('--api <file>', 'the API file', DEFAULT_API_FILE)
    .addOption(databaseFlag())
    .option('--dry-run', 'check every row, and change nothing')
    .option('--upsert', 'where a key is already stored, change the fields that the row gives')
    .option('--skip-unknown', 'leave out columns that are no field')
  withReadingFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (resource: string, data: string, flags: ImportFlags) => {
      const { runImport } = await import('./import/run.ts')
      await runImport(resource, data, flags)
    })
}
