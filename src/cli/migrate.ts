import type { Command } from 'commander'
import { DEFAULT_API_FILE, databaseFlag } from './flags.ts'
import type { MigrateFlags } from './migrate/run.ts'

const EXAMPLES = `
Examples:
  $ kairos init
  $ kairos migrate --dry-run
  $ kairos migrate --database sqlite:staging.db

Exit codes: 0 when done, 1 if a step is refused, 2 if the call or file is wrong.`

export function addMigrate(program: Command): void {
  program
    .command('migrate')
    .description('Bring the database in line with the API file, losing nothing')
    .argument('[file]', 'the API file', DEFAULT_API_FILE)
    .addOption(databaseFlag())
    .option('--dry-run', 'show the steps and check the stored rows, but change nothing')
    .option('--allow-data-loss', 'drop the tables and columns that the file no longer names')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: MigrateFlags) => {
      const { runMigrate } = await import('./migrate/run.ts')
      await runMigrate(file, flags)
    })
}
