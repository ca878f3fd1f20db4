import { type Command, InvalidArgumentError, Option } from 'commander'
import { DATE_ORDERS, DECIMAL_MARKS, readDelimiter } from '../ingest/settings.ts'
import { wholeNumber } from './flags.ts'

const MOST_LINES = 1_000_000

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

const repeated = (given: string, earlier: string[] = []) => [...earlier, given]

/** Adds the flags that say how to read a data file. */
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
    .option('--sheet <name>', 'the sheet of a workbook to read, in place of the first')
    .option('--header-line <number>', 'the line that names the columns', wholeNumber(1, MOST_LINES))
    .addOption(new Option('--no-header', 'the first line is a row like the others').conflicts('headerLine'))
    .option(
      '--skip-last <count>',
      'leave out this many lines at the end, not counting empty ones',
      wholeNumber(0, MOST_LINES),
    )
    .option('--pad-rows', 'fill rows that are too short with empty cells')
    .option('--null <text>', 'a cell that means no value, such as NA; may be repeated', repeated)
    .option(
      '--years-from <year>',
      'read years of two digits as this year or one of the next 99',
      wholeNumber(1000, 9900),
    )
}
