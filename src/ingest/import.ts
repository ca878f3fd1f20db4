import { FormatError } from '../formats/error.ts'
import type { Store, Transaction } from '../stores/store.ts'
import { StoreError } from '../stores/store-error.ts'
import { FaultLog, formatFault, ImportRefused } from './fault-log.ts'
import { type ImportCounts, type Job, RowImporter, type RowsOptions } from './row-importer.ts'

export interface ImportOptions extends RowsOptions {
  /** Does all the work, and then undoes it. */
  readonly dryRun?: boolean | undefined
}

/** The database failed, or refused the rows as a whole. */
export class ImportFailed extends Error {
  override readonly name = 'ImportFailed'
  override readonly cause: StoreError
  /** The answer to the commit was lost, so either all rows are stored or none. */
  readonly inDoubt: boolean

  constructor(cause: StoreError, whileCommitting: boolean) {
    super(cause.message)
    this.cause = cause
    this.inDoubt = whileCommitting && cause.kind === 'unavailable'
  }
}

/** Thrown to roll back a dry run that found no fault. */
class DryRunRollback extends Error {}

async function runJobs(
  transaction: Transaction,
  jobs: readonly Job[],
  options: RowsOptions,
): Promise<ImportCounts[]> {
  const faults = new FaultLog()
  const importers = jobs.map(({ resource, source }, index) => {
    const later = jobs.slice(index + 1).map((job) => job.resource)
    return new RowImporter({ transaction, resource, faults, later }, source)
  })
  try {
    for (const importer of importers) await importer.run(options)
    for (const importer of importers) await importer.finish()
  } catch (error) {
    if (!(error instanceof FormatError)) throw error
    faults.add(formatFault(error))
  }
  if (faults.count > 0) throw new ImportRefused(faults)
  return importers.map(({ counts }) => counts)
}

/** Stores the rows of every job in one transaction, or throws `ImportRefused` or `ImportFailed`. */
export async function importRows(
  store: Store,
  jobs: readonly Job[],
  options: ImportOptions = {},
): Promise<ImportCounts[]> {
  let counts: ImportCounts[] | undefined
  try {
    await store.transaction(
      async (transaction) => {
        counts = await runJobs(transaction, jobs, options)
        if (options.dryRun) throw new DryRunRollback()
      },
      { untimed: true },
    )
  } catch (error) {
    if (error instanceof StoreError) throw new ImportFailed(error, counts !== undefined)
    if (!(error instanceof DryRunRollback)) throw error
  }
  return counts as ImportCounts[]
}
