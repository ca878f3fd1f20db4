import type { Field, Resource } from '../model/model.ts'
import type { Row } from '../query/query.ts'
import type { Transaction } from '../stores/store.ts'
import type { StoreError } from '../stores/store-error.ts'
import type { FaultLog } from './fault-log.ts'
import type { Entry, ImportContext } from './import-context.ts'
import { displayValue, findMatching, identity, pick } from './lookups.ts'
import { Refs } from './refs.ts'
import type { Problem, SourceRow } from './source.ts'
import { tryWrite, writeBisecting } from './try-write.ts'

/** Writes checked rows of one resource. It goes on past those that are refused, so that all faults are found. */
export class BatchWriter {
  readonly #transaction: Transaction
  readonly #resource: Resource
  readonly #faults: FaultLog
  readonly #refs: Refs

  constructor(context: ImportContext) {
    this.#transaction = context.transaction
    this.#resource = context.resource
    this.#faults = context.faults
    this.#refs = new Refs(context)
  }

  refuse(source: SourceRow, problems: readonly Problem[]): void {
    for (const problem of problems) {
      const hint = source.flagHint?.(problem) ?? problem.hint
      this.#faults.add({ ...problem, hint, ...source.locate(problem.field, problem.within) })
    }
    this.#refs.refused(source)
  }

  async insert(entries: Entry[]): Promise<void> {
    const valid = await this.#refs.check(entries, true)
    if (valid.length === 0) return
    const refusal = await tryWrite(this.#transaction, () => this.#insert(valid))
    if (!refusal) return
    // Bisecting would find duplicates too, but slowly where a whole file was imported before.
    await this.#writeEach(await this.#withoutDuplicates(valid), (part) => this.#insert(part))
  }

  /** Each row holds its key and the fields to change. */
  async update(entries: Entry[]): Promise<void> {
    const { key, fields } = this.#resource
    await this.#writeEach(await this.#refs.check(entries, false), async (part) => {
      for (const { row } of part) {
        const changed = fields.filter((field) => !key.includes(field) && Object.hasOwn(row, field.name))
        await this.#transaction.update(this.#resource, pick(row, key), pick(row, changed))
      }
      for (const entry of part) this.#refs.written(entry, entry.row)
    })
  }

  finish(): Promise<void> {
    return this.#refs.finish()
  }

  async #insert(entries: Entry[]): Promise<void> {
    const rows = entries.map(({ row }) => row)
    if (!entries.some(({ deferred }) => deferred)) return this.#transaction.bulkInsert(this.#resource, rows)
    const stored = await this.#transaction.insert(this.#resource, rows)
    for (const [index, entry] of entries.entries()) this.#refs.written(entry, stored[index] as Row)
  }

  #writeEach(entries: Entry[], write: (part: Entry[]) => unknown): Promise<void> {
    return writeBisecting(this.#transaction, entries, write, (entry, refusal) => this.#reject(entry, refusal))
  }

  #reject({ source, row }: Entry, { kind, message, fields }: StoreError): void {
    const isConsequence = kind === 'missing_ref' && this.#refs.pointsToRefused(row)
    this.refuse(source, isConsequence ? [] : [{ field: fields[0], code: kind, message }])
  }

  async #withoutDuplicates(entries: Entry[]): Promise<Entry[]> {
    let valid = entries
    for (const fields of [this.#resource.key, ...this.#resource.unique]) {
      const rows = valid.map(({ row }) => row)
      const stored = await findMatching(this.#transaction, this.#resource, fields, rows)
      const taken = new Set(stored.keys())
      valid = valid.filter(({ source, row }) => {
        const value = identity(row, fields)
        const repeats = value !== undefined && taken.has(value)
        if (repeats) this.refuse(source, [this.#duplicate(row, fields)])
        taken.add(value)
        return !repeats
      })
    }
    return valid
  }

  #duplicate(row: Row, fields: readonly Field[]): Problem {
    const values = fields.map((field) => `${field.name} ${displayValue(field, row[field.name])}`)
    return {
      field: fields[0]?.name,
      code: 'duplicate',
      message: `A duplicate: a stored row, or an earlier one in the file, already has the ${values.join(' and ')}.`,
      hint: fields === this.#resource.key ? 'Add --upsert to update that row.' : undefined,
    }
  }
}
