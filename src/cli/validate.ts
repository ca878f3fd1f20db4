import { type Command, Option } from 'commander'
import { FORMATS } from '../formats/detect.ts'
import { withLimitFlags } from './limit-flags.ts'
import type { ValidateFlags } from './validate/run.ts'

const EXAMPLES = `
Examples:
  $ echo 'port: int(1..65535)' > schema.yaml
  $ echo '{ "port": 8080 }' > app.json
  $ kairos validate --schema schema.yaml app.json
  $ echo 'port = 80' | kairos validate --schema schema.yaml --format json -

Exit codes: 0 if all is valid, 1 if a file is wrong, 2 if the call or schema is.`

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('Check YAML, JSON, TOML and XML files against a schema, or check an API file')
    .argument('[files...]', 'files, folders, glob patterns, or - for standard input')
    .option(
      '-s, --schema <file>',
      'JSON Schema, shorthand, MetaYaml or a module; without it, the files are API files',
    )
    .addOption(
      new Option('--notation <name>', 'overrides the guess').choices([
        'json-schema',
        'shorthand',
        'metayaml',
        'module',
      ]),
    )
    .addOption(
      new Option('-f, --format <name>', 'how faults are printed')
        .choices(['text', 'json', 'github', 'sarif'])
        .default('text'),
    )
    .addOption(
      new Option('--input <format>', 'the format of the files, whatever their names').choices(FORMATS),
    )
    .option('--merge', 'check the files as layers of one configuration, as loadConfig does')
    .option('--env', 'fill in ${NAME} from the environment, and refuse a variable that is not set')
    .option('--allow-tags', 'let a YAML value with a tag, such as !Ref, fit any type')
  withLimitFlags(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: ValidateFlags) => {
      const { runValidate } = await import('./validate/run.ts')
      process.exitCode = await runValidate(files, flags)
    })
}
