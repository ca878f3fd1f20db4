import type { Field, Resource } from '../model/model.ts'
import { checkRow, timestamp } from '../model/rows.ts'
import type { Row } from '../query/query.ts'
import { canonical } from '../query/values.ts'
import { quote } from '../schema/issues.ts'
import { getOwn, setOwn } from '../schema/values.ts'
import type { Transaction } from '../stores/store.ts'
import { BatchWriter } from './batch-writer.ts'
import type { FaultLog } from './fault-log.ts'
import type { Entry, ImportContext } from './import-context.ts'
import { findMatching, identity } from './lookups.ts'
import type { DataFault, RowSource, SourceRow } from './source.ts'
import { BATCH_ROWS } from './try-write.ts'

/** The rows of a file, and where they go. */
export interface Job {
  readonly resource: Resource
  readonly source: RowSource
}

export interface ImportCounts {
  created: number
  updated: number
}

export interface RowsOptions {
  /** A row whose key is stored changes the fields that it gives. */
  readonly upsert?: boolean | undefined
  /** Called after each batch, with the number of rows read so far. */
  readonly onProgress?: ((rows: number) => void) | undefined
}

const isRequired = (field: Field) => !(field.nullable || field.default || field.generated || field.timestamp)

/** Reports a missing column once, and not in every row. */
function missingColumns({ resource, source: { header } }: Job, upsert = false): DataFault[] {
  if (!header) return []
  const needed = upsert ? resource.key : resource.fields.filter(isRequired)
  return needed
    .filter(({ name }) => !header.fields.has(name))
    .map((field) => ({
      line: header.line,
      column: 1,
      code: 'missing',
      message: `There is no column ${quote(field.name)}, which ${upsert ? '--upsert' : resource.name} needs.`,
      hint: upsert ? 'Add it, since rows are found by their key.' : 'Add it, or give the field a default.',
    }))
}

/**
 * Yields the rows that have a key before those that get a generated one. Otherwise a generated id could
 * collide with the id of a later row.
 */
function* givenKeysFirst({ resource, source }: Job): Generator<SourceRow[]> {
  const counter = resource.key.find(({ generated }) => generated === 'counter')?.name
  const mayGiveKeys = counter !== undefined && source.header?.fields.has(counter) !== false
  const lacksKey = ({ values }: SourceRow) => mayGiveKeys && (getOwn(values, counter) ?? null) === null
  for (const isSecondPass of [false, true]) {
    let skipped = false
    let batch: SourceRow[] = []
    for (const row of source) {
      if (lacksKey(row) !== isSecondPass) skipped = true
      else if (batch.push(row) === BATCH_ROWS) {
        yield batch
        batch = []
      }
    }
    yield batch
    if (!skipped) return
  }
}

/** Checks the rows of one resource, and hands them to the database batch by batch. */
export class RowImporter {
  readonly counts: ImportCounts = { created: 0, updated: 0 }
  readonly #transaction: Transaction
  readonly #job: Job
  readonly #faults: FaultLog
  readonly #writer: BatchWriter

  constructor(context: ImportContext, source: RowSource) {
    this.#transaction = context.transaction
    this.#job = { resource: context.resource, source }
    this.#faults = context.faults
    this.#writer = new BatchWriter(context)
  }

  async run({ upsert, onProgress }: RowsOptions): Promise<void> {
    const { faults } = this.#job.source
    const ofHeader = faults.length > 0 ? faults : missingColumns(this.#job, upsert)
    for (const fault of ofHeader) this.#faults.add(fault)
    if (ofHeader.length > 0) return
    let read = 0
    for (const batch of givenKeysFirst(this.#job)) {
      await (upsert ? this.#upsert(batch) : this.#create(batch))
      read += batch.length
      onProgress?.(read)
    }
  }

  /** Sets the refs that pointed to later rows. */
  finish(): Promise<void> {
    return this.#writer.finish()
  }

  async #create(rows: SourceRow[]): Promise<void> {
    const entries: Entry[] = []
    for (const source of rows) {
      const row = this.#check(source, source.values)
      if (row) entries.push({ source, row })
    }
    await this.#writer.insert(entries)
    this.counts.created += entries.length
  }

  async #upsert(rows: SourceRow[]): Promise<void> {
    const { resource } = this.#job
    const keyOf = ({ values }: SourceRow): Row =>
      Object.fromEntries(
        resource.key.map((field) => [field.name, canonical(field, getOwn(values, field.name))]),
      )
    // A key that comes again must see what its earlier row wrote, so it waits for the next round.
    for (let waiting = rows; waiting.length > 0; ) {
      const stored = await findMatching(this.#transaction, resource, resource.key, waiting.map(keyOf))
      const seen = new Set<string | undefined>()
      const fresh: SourceRow[] = []
      const changes: Entry[] = []
      const again: SourceRow[] = []
      for (const source of waiting) {
        const key = identity(keyOf(source), resource.key)
        const known = stored.get(key)
        if (key !== undefined && seen.has(key)) again.push(source)
        else if (known) changes.push(...this.#change(source, known))
        else fresh.push(source)
        seen.add(key)
      }
      await this.#writer.update(changes)
      this.counts.updated += changes.length
      await this.#create(fresh)
      waiting = again
    }
  }

  #change(source: SourceRow, stored: Row): Entry[] {
    const { fields, key } = this.#job.resource
    const given = { ...source.values }
    for (const { name, timestamp: kind } of fields) {
      if (kind === 'updated' && !Object.hasOwn(given, name)) setOwn(given, name, timestamp(stored[name]))
    }
    const row = this.#check(source, { ...stored, ...given }, stored)
    if (!row) return []
    for (const field of fields) {
      if (!Object.hasOwn(given, field.name) && !key.includes(field)) delete row[field.name]
    }
    return [{ source, row }]
  }

  #check(source: SourceRow, values: Row, known?: Row): Row | undefined {
    const { problems } = source
    const isUnreadable = problems.some(({ field }) => field === undefined)
    const { row, issues } = isUnreadable
      ? { row: {}, issues: [] }
      : checkRow(this.#job.resource, values, { known })
    if (problems.length === 0 && issues.length === 0) return row
    const others = issues
      .map(({ path: [field, ...within], ...issue }) => ({ ...issue, field: String(field), within }))
      .filter(({ field }) => !problems.some((problem) => problem.field === field))
    this.#writer.refuse(source, [...problems, ...others])
    return undefined
  }
}
