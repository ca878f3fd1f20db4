import type { Command } from 'commander'
import type { MigrateFlags } from './migrate/run.ts'

const EXAMPLES = `
Examples:
  $ kairos init
  $ kairos migrate --dry-run
  $ kairos migrate --database sqlite:staging.db

Exits with 0 when done, 1 if a step is refused, and 2 if the call or the file is wrong.`

export function addMigrate(program: Command): void {
  program
    .command('migrate')
    .description('Bring the database in line with the API file, losing nothing')
    .argument('[file]', 'the API file', 'kairos.yaml')
    .option('--database <url>', 'stands in for the database of the file')
    .option('--dry-run', 'show the steps and check the stored rows, but change nothing')
    .option('--allow-data-loss', 'drop the tables and columns that the file no longer names')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: MigrateFlags) => {
      const { runMigrate } = await import('./migrate/run.ts')
      await runMigrate(file, flags)
    })
}
