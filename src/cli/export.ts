import { Argument, type Command, Option } from 'commander'
import type { ExportFlags } from './export/run.ts'
import { TARGETS } from './export/targets.ts'
import { DEFAULT_API_FILE } from './flags.ts'

const EXAMPLES = `
Examples:
  $ echo 'port: int(1..65535)' > schema.yaml
  $ kairos export json-schema schema.yaml > schema.json
  $ kairos export typescript schema.yaml --name Settings
  $ kairos init && kairos export openapi > openapi.json

What the target cannot express is listed on standard error.
Exit codes: 0 when done, 2 if the call or the file is wrong.`

export function addExport(program: Command): void {
  program
    .command('export')
    .description('Print a schema, or the rows of an API file, in another language')
    .addArgument(new Argument('<target>', 'what to print').choices(Object.keys(TARGETS)))
    .argument('[file]', 'shorthand, MetaYaml, a module or an API file', DEFAULT_API_FILE)
    .addOption(
      new Option('--notation <name>', 'overrides the guess').choices([
        'shorthand',
        'metayaml',
        'module',
        'api',
      ]),
    )
    .option('--name <name>', "the name of the type, the title of the page, or the XSD's root element")
    .addHelpText('after', EXAMPLES)
    .action(async (target: keyof typeof TARGETS, file: string, flags: ExportFlags) => {
      const { runExport } = await import('./export/run.ts')
      try {
        console.log((await runExport(TARGETS[target], file, flags)).trimEnd())
      } finally {
        // Hooks may have started a timer or opened a connection, which would keep the command alive.
        setImmediate(() => process.stdout.write('', () => process.exit()))
      }
    })
}
