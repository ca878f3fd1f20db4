import { type Command, InvalidArgumentError, Option } from 'commander'
import { DATE_ORDERS, DECIMAL_MARKS, readDelimiter } from '../ingest/settings.ts'

function delimiter(given: string): string {
  const found = readDelimiter(given)
  if (found === undefined) throw new InvalidArgumentError('Write comma, semicolon, tab, or one character.')
  return found
}

function encoding(given: string): string {
  try {
    new TextDecoder(given)
    return given
  } catch {
    throw new InvalidArgumentError('Write a name such as utf-8, windows-1250 or shift_jis.')
  }
}

/** Adds the flags that settle what a data file leaves open. */
export function withReadingFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--date-order <order>', 'whether 03/04/2026 has the day or the month first').choices(
        DATE_ORDERS,
      ),
    )
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark of numbers such as 1,234').choices(DECIMAL_MARKS),
    )
    .option(
      '--delimiter <character>',
      'comma, semicolon, tab or another character, in place of the guess',
      delimiter,
    )
    .option('--encoding <name>', 'for data that is neither Unicode nor Windows-1252', encoding)
}
