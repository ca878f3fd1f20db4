import { existsSync } from 'node:fs'
import type { ReadingOptions } from '../../ingest/settings.ts'
import { databaseAt } from '../database-source.ts'
import { CommandFailure } from '../failure.ts'
import { STARTER } from './starter.ts'
import { checkApiFilePath, serveCommand, writeApiFile } from './write-api-file.ts'

export interface InitFlags extends ReadingOptions {
  readonly from?: string
  readonly output: string
}

export async function runInit({ from, output, ...reading }: InitFlags): Promise<void> {
  checkApiFilePath(output)
  if (from === undefined) {
    writeApiFile(output, STARTER)
    console.log(`Wrote ${output}, with authors and books.\nNext: ${serveCommand(output)}`)
    return
  }
  const url = databaseAt(from)
  if (url === undefined && DATA_FILE.test(from) && existsSync(from)) {
    const { initFromData } = await import('./from-data.ts')
    return initFromData(from, output, reading)
  }
  if (url === undefined) throw new CommandFailure(`${whyUnknown(from)} ${SOURCES}`)
  const { initFromDatabase } = await import('./from-database.ts')
  await initFromDatabase(url, output)
}

const DATA_FILE = /\.(?:csv|tsv|tab|txt|json|jsonl|ndjson|xls[xmb]?|ods)$/i
const SOURCES =
  'Give --from a db.json, a CSV or TSV file, an .xlsx workbook, an SQLite file, or a URL that starts with postgres:// or mysql://.'

function whyUnknown(source: string): string {
  if (existsSync(source)) return `${source} is not a database.`
  // What looks like a URL or a connection string may hold a password.
  return /[:@=]/.test(source) ? 'That is no database that Kairos knows.' : `There is no file ${source}.`
}
