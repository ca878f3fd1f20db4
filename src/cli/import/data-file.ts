import { describeIssue, printable } from '../../config/issue.ts'
import { FormatError } from '../../formats/error.ts'
import { counted } from '../../ingest/counted.ts'
import { DataFile } from '../../ingest/data-file.ts'
import { formatFault, ImportRefused } from '../../ingest/fault-log.ts'
import type { ReadingOptions } from '../../ingest/settings.ts'
import type { DataFault } from '../../ingest/source.ts'
import { CommandFailure, EXIT } from '../failure.ts'

const FILE_ERRORS = new Map([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
])

async function open(path: string, options: ReadingOptions): Promise<DataFile> {
  try {
    return await DataFile.open(path, options)
  } catch (error) {
    if (error instanceof FormatError) throw error
    const { code = '', message } = error as NodeJS.ErrnoException
    throw new CommandFailure(
      `Cannot read ${printable(path)}: ${FILE_ERRORS.get(code) ?? message}. Check the path.`,
    )
  }
}

function refusal(file: string, faults: readonly DataFault[], count: number): CommandFailure {
  const lines = faults.map(({ field, within = [], ...fault }) =>
    describeIssue({ ...fault, file, path: field === undefined ? [] : [field, ...within] }),
  )
  const more = count > faults.length ? `, of which these are the first ${faults.length}` : ''
  return new CommandFailure(
    [...lines, `${counted(count, 'fault')}${more}. Nothing was stored.`].join('\n'),
    EXIT.wrongData,
  )
}

/** Runs `use` on an open data file. Whatever is wrong with the data ends the command, each fault at its place. */
export async function withDataFile<Result>(
  path: string,
  options: ReadingOptions,
  use: (file: DataFile) => Promise<Result>,
): Promise<Result> {
  let file: DataFile | undefined
  const name = path === '-' ? '<stdin>' : path
  try {
    file = await open(path, options)
    return await use(file)
  } catch (error) {
    if (error instanceof ImportRefused) throw refusal(name, error.faults, error.count)
    throw error instanceof FormatError ? refusal(name, [formatFault(error)], 1) : error
  } finally {
    file?.close()
  }
}
