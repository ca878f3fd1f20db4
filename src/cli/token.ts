import { type Command, InvalidArgumentError } from 'commander'
import { DEFAULT_API_FILE } from './flags.ts'
import type { Claim, TokenFlags } from './token/run.ts'

const EXAMPLES = `
Examples:
  $ echo '{ auth: { jwt: { secret: only-for-trying-out-0123456789abcdef } }, resources: { notes: { fields: { text: string } } } }' > try.yaml
  $ kairos token try.yaml --sub ada --role admin --claim team=red --expires 7d

Send the token as "Authorization: Bearer TOKEN".
Exit codes: 0 when done, 2 if the call or the file is wrong.`

const SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 }

function duration(text: string): number {
  const [, count, unit = ''] = /^([1-9]\d{0,8})([smhd]?)$/.exec(text) ?? []
  if (count === undefined) throw new InvalidArgumentError('Expected a time such as 90s, 15m, 12h or 7d.')
  return Number(count) * (SECONDS[unit] as number)
}

function name(text: string): string {
  if (text === '') throw new InvalidArgumentError('It cannot be empty.')
  return text
}

function claim(text: string, earlier: readonly Claim[] = []): Claim[] {
  const [, claimName, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? []
  if (claimName === undefined) throw new InvalidArgumentError('Expected NAME=VALUE, such as team=red.')
  return [...earlier, [claimName, value]]
}

export function addToken(program: Command): void {
  program
    .command('token')
    .description('Sign a token with the secret of the API file, for trying things out')
    .argument('[file]', 'the API file', DEFAULT_API_FILE)
    .requiredOption('--sub <id>', 'the id of the user', name)
    .option('--role <role>', 'a role of the user; repeat it for more', (role, roles: string[] = []) => [
      ...roles,
      name(role),
    ])
    .option('--claim <name=text>', 'another claim, for your hooks; repeat it for more', claim)
    .option('--expires <time>', 'how long it is good for (default: 1h)', duration)
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: TokenFlags) => {
      const { runToken } = await import('./token/run.ts')
      await runToken(file, flags)
    })
}
