import { type Command, Option } from 'commander'
import { DEFAULT_API_FILE, databaseFlag } from './flags.ts'
import { LOG_LEVELS, parsePort, parseWorkers, type ServeFlags } from './serve/flags.ts'

const EXAMPLES = `
Examples:
  $ kairos init
  $ kairos serve --watch
  $ kairos serve kairos.yaml --port 8080 --workers 2 --database sqlite:staging.db

Reads PORT and .env.
Exit codes: 0 once stopped, 1 if a migration is refused, 2 if it cannot start.`

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('Serve an API file, or a database as it is')
    .argument('[file]', 'an API file, an SQLite file or a database URL', DEFAULT_API_FILE)
    .option('-p, --port <port>', '0 picks a free one (default: PORT, or 3000)', parsePort)
    .option('--host <address>', 'any but loopback needs auth in the file', '127.0.0.1')
    .addOption(databaseFlag())
    .option('--workers <count>', 'the processes that share the port', parseWorkers, 1)
    .option('--watch', 'start again when the file or its hooks change')
    .addOption(
      new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default('info'),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: ServeFlags) => {
      const { runServe } = await import('./serve/run.ts')
      await runServe(file, flags)
    })
}
