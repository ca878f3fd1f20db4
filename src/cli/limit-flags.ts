import { type Command, InvalidArgumentError } from 'commander'
import type { LimitName } from '../formats/error.ts'
import { wholeNumber } from './flags.ts'

const UNITS: Record<string, number> = { k: 1024, m: 1024 ** 2, g: 1024 ** 3 }
/** Past this, the readers would run out of stack, and past that, the text would not fit in a string. */
const DEEPEST = 1000
const LARGEST = 500 * 1024 ** 2

function size(text: string): number {
  const [, digits, unit = ''] = /^(\d+) ?(?:([kmg])i?)?b?$/.exec(text.toLowerCase()) ?? []
  const bytes = Number(digits) * (UNITS[unit] ?? 1)
  if (bytes >= 1 && bytes <= LARGEST) return bytes
  throw new InvalidArgumentError('Expected a size such as 4096 or 128MiB, up to 500MiB.')
}

/** Adds the flags that commander hands over as `maxBytes`, `maxDepth` and `maxNodes`. */
export function withLimitFlags(command: Command): Command {
  return command
    .option('--max-bytes <size>', 'the largest file (default: 64MiB)', size)
    .option('--max-depth <levels>', 'the deepest nesting (default: 100)', wholeNumber(1, DEEPEST))
    .option(
      '--max-nodes <count>',
      'the most values once YAML aliases expand (default: 5000000)',
      wholeNumber(1, 1e9),
    )
}

export function limitHint(limit: LimitName): string {
  return `If the file is meant to be so, raise --max-${limit.slice(3).toLowerCase()}.`
}
